using System.Globalization;

namespace Salr.ML.Imaging.Files;

/// <summary>
/// One image of a file, as the table names it: the path for the first series, and PATH#2 and so on for the others.
/// </summary>
/// <param name="File">The path.</param>
/// <param name="Series">The series, counted from 0; null where the name does not say.</param>
internal readonly record struct ImageName(string File, int? Series)
{
    /// <summary>A file that really has such a name is taken as it is.</summary>
    public static ImageName Parse(string name)
    {
        int mark = name.LastIndexOf('#');
        return mark > 0 && int.TryParse(name.AsSpan(mark + 1), NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            && number > 0 && !Path.Exists(name)
            ? new ImageName(name[..mark], number - 1)
            : new ImageName(name, null);
    }

    public override string ToString() => Series > 0 ? string.Create(CultureInfo.InvariantCulture, $"{File}#{Series + 1}") : File;
}

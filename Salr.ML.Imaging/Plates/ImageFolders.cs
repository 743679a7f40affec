using System.Text.RegularExpressions;
using Salr.ML.Imaging.Files;

namespace Salr.ML.Imaging.Plates;

/// <summary>Lists the image files of folders, in order of name.</summary>
internal static partial class ImageFolders
{
    public const string LabelsSuffix = ".labels.tif";
    public const string OverlaySuffix = ".overlay.png";

    /// <summary>Names that start with a dot include the ._ companions that macOS leaves on shared disks.</summary>
    public static IEnumerable<string> FilesIn(string folder) => Directory.EnumerateFiles(folder)
        .Where(file => ImageFile.HasImageExtension(file) && !Path.GetFileName(file).StartsWith('.'))
        .Order(StringComparer.Ordinal);

    /// <summary>The files of a folder and of all within it. A folder that links lead to twice is walked once.</summary>
    public static IEnumerable<string> Walk(string folder) => Walk(folder, FullPath(folder), []);

    /// <summary>Whether a file is a microscope's thumbnail, or an output of ours.</summary>
    public static bool IsByProduct(string file) =>
        file.EndsWith(LabelsSuffix, StringComparison.OrdinalIgnoreCase)
        || file.EndsWith(OverlaySuffix, StringComparison.OrdinalIgnoreCase)
        || Thumbnail().IsMatch(Path.GetFileName(file));

    /// <summary>One spelling of a path, with a link followed.</summary>
    public static string FullPath(string path)
    {
        var file = new FileInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        try
        {
            return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        }
        catch (IOException)
        {
            // A loop of links is reported when the file is opened.
            return file.FullName;
        }
    }

    private static IEnumerable<string> Walk(string folder, string real, HashSet<string> seen) => !seen.Add(real)
        ? []
        : [.. FilesIn(folder), .. Directory.EnumerateDirectories(folder)
            .Where(inner => Path.GetFileName(inner) is not ['.', ..] and var name && !Thumbnail().IsMatch(name))
            .Order(StringComparer.Ordinal)
            .SelectMany(inner => Walk(inner, FullPath(Path.Combine(real, Path.GetFileName(inner))), seen))];

    [GeneratedRegex(
        @"(^|[-_. ])thumb(nail)?s?([-_. 0-9]|$)|_[sw][0-9]+_thumb|_thumb[0-9a-f]{8}",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Thumbnail();
}

using System.Text.RegularExpressions;

namespace Salr.ML.Imaging.Plates;

/// <summary>Tells from their names that files are one a channel, and what <c>--channels</c> would join them.</summary>
internal static partial class ChannelHint
{
    private const int MostChannels = 12;

    /// <summary>The flag, such as <c>--channels w1=_w1,w2=_w2</c>; or null if the files do not look so.</summary>
    public static string? For(IEnumerable<string> files)
    {
        (string Key, string Part)[] marked = [.. files.Where(file => !ImageFolders.IsByProduct(file)).Select(Split)];
        string[][] fields = [.. marked.Where(file => file.Part != "")
            .GroupBy(file => file.Key, file => file.Part)
            .Select(field => field.Distinct().ToArray())
            .Where(field => field.Length > 1)];
        if (2 * fields.Sum(field => field.Length) <= marked.Length)
        {
            return null;
        }

        // One flag serves one set of channels, so where a folder mixes several it is for the set with the most files.
        string[] distinct = fields
            .Select(field => field.OrderByDescending(Nuclear().IsMatch).ThenBy(part => part, StringComparer.Ordinal).ToArray())
            .GroupBy(field => string.Join('/', field))
            .MaxBy(alike => alike.Sum(field => field.Length))!
            .First();
        if (distinct.Length > MostChannels)
        {
            return null;
        }

        // The patterns below let a part hold no mark that a shell acts on, but for a space.
        string list = string.Join(',', distinct.Select(part => $"{string.Concat(part.Where(char.IsAsciiLetterOrDigit))}={part}"));
        return list.Contains(' ', StringComparison.Ordinal) ? $"--channels \"{list}\"" : $"--channels {list}";
    }

    private static (string Key, string Part) Split(string file)
    {
        string stem = PlateNames.WithoutIds(Path.GetFileNameWithoutExtension(file));
        Group? part = Wavelength().Match(stem) is { Success: true } named ? named
            : PlateNames.SchemeOf(stem)?.Groups["channel"] is { Success: true } channel ? channel
            : Numbered().Match(stem) is { Success: true } numbered ? numbered
            : Stains().Match(stem);
        return (Path.Combine(Path.GetDirectoryName(file) ?? "", stem.Remove(part.Index, part.Length)), part.Value);
    }

    /// <summary>MetaMorph follows a wavelength's number with its name.</summary>
    [GeneratedRegex("_w[0-9]+[A-Za-z0-9]*", RegexOptions.RightToLeft | RegexOptions.CultureInvariant)]
    private static partial Regex Wavelength();

    [GeneratedRegex(
        "[-_]([Cc]h(annel)?[0-9]{1,2}|[Cc][0-9])(?![0-9])|^C[0-9](?=-)",
        RegexOptions.RightToLeft | RegexOptions.CultureInvariant)]
    private static partial Regex Numbered();

    [GeneratedRegex(
        "dapi|hoechst|hoe|draq5|h2ax|53bp1|[gyrc]fp|fitc|tritc|cy[357]|mcherry|txred|actin|tubulin",
        RegexOptions.RightToLeft | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Stains();

    [GeneratedRegex("dapi|hoe|draq", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Nuclear();
}

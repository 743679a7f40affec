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
        string[] parts = [.. marked.Where(file => file.Part != "")
            .GroupBy(file => file.Key, file => file.Part)
            .Where(field => field.Distinct().Count() > 1)
            .SelectMany(field => field)];
        string[] distinct = [.. parts.Distinct().OrderByDescending(Foreground.NuclearChannel.IsNuclearStain).ThenBy(part => part, StringComparer.Ordinal)];
        return 2 * parts.Length > marked.Length && distinct.Length <= MostChannels
            ? $"--channels {string.Join(',', distinct.Select(part => $"{part.TrimStart('_', '-')}={part}"))}"
            : null;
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

    [GeneratedRegex("[-_]([Cc]h(annel)?[0-9]{1,2}|[Cc][0-9])(?![0-9])|^C[0-9](?=-)", RegexOptions.RightToLeft | RegexOptions.CultureInvariant)]
    private static partial Regex Numbered();

    [GeneratedRegex(
        "dapi|hoechst|hoe|draq5|h2ax|53bp1|[gyrc]fp|fitc|tritc|cy[357]|mcherry|txred|actin|tubulin",
        RegexOptions.RightToLeft | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Stains();
}

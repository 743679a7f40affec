using System.Globalization;
using System.Text.RegularExpressions;

namespace Salr.ML.Imaging.Plates;

/// <summary>Reads plate, well and site from the names that screening microscopes give their files.</summary>
internal static partial class PlateNames
{
    private const RegexOptions Plain = RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;
    private const string Plate = "^((?<plate>.+)_)?";

    /// <summary>A plate of 1,536 wells has rows up to AF.</summary>
    private const string Well = "(?<well>(A[A-F]|[A-Z])[0-9]{2})";

    private static readonly string[] Groups = ["plate", "well", "row", "column", "site"];
    private static readonly Regex[] Schemes = [CellVoyager(), Cq1(), Operetta(), Cellomics(), InCell(), ImageXpress()];

    /// <summary>The maker's scheme that a file's name, without its extension, fits. It may have a group named channel.</summary>
    public static Match? SchemeOf(string stem) =>
        Schemes.Select(scheme => scheme.Match(stem)).FirstOrDefault(match => match.Success);

    /// <summary>
    /// A name less what differs between the channels of a field for no reason of the user's: the unique id that ImageXpress
    /// appends, and the number of Yokogawa's action.
    /// </summary>
    public static string WithoutIds(string name) => Ids().Replace(name, "");

    /// <summary>Where a file was taken; null if its name does not say.</summary>
    /// <param name="path">The file.</param>
    /// <param name="pattern">The user's own pattern, which then is the only one tried.</param>
    public static WellSite? Locate(string path, string? pattern)
    {
        string full = Path.GetFullPath(path);
        string stem = WithoutIds(Path.GetFileNameWithoutExtension(full)).Replace(".ome", "", StringComparison.OrdinalIgnoreCase);
        Match match = pattern is null ? SchemeOf(stem) ?? BareWell().Match(stem) : MatchOwn(full, pattern);
        if (!match.Success)
        {
            return null;
        }

        string Group(string name) =>
            match.Groups.Values.FirstOrDefault(group => group.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.Value ?? "";
        string well = Group("well") is { Length: > 0 } whole ? TidyWell(whole) : WellOf(Group("row"), Group("column"));
        string plate = Group("plate") is "" && pattern is null ? PlateFolder(full) : Group("plate");
        return new WellSite(plate, well, Number(Group("site"))?.ToString(CultureInfo.InvariantCulture) ?? Group("site"));
    }

    /// <summary>Also takes Python's way to name a group, in which CellProfiler's patterns are written.</summary>
    public static Regex Compile(string pattern)
    {
        Regex regex;
        try
        {
            regex = new Regex(
                pattern.Replace("(?P<", "(?<", StringComparison.Ordinal), RegexOptions.CultureInvariant, TimeSpan.FromSeconds(1));
        }
        catch (RegexParseException error)
        {
            throw new ArgumentException($"NamePattern (--name-pattern) is no regular expression: {error.Message}");
        }

        return regex.GetGroupNames().Intersect(Groups, StringComparer.OrdinalIgnoreCase).Any()
            ? regex
            : throw new ArgumentException(
                $"NamePattern (--name-pattern) is '{pattern}', but must name a group {string.Join(", ", Groups)}: " +
                "for example '(?<well>[A-P][0-9]+)-(?<site>[0-9]+)'.");
    }

    /// <summary>A pattern is for the file's name, unless it holds a slash.</summary>
    private static Match MatchOwn(string full, string pattern) => Compile(pattern).Match(
        pattern.Contains('/', StringComparison.Ordinal)
            ? full.Replace(Path.DirectorySeparatorChar, '/')
            : Path.GetFileName(full));

    private static string TidyWell(string well) =>
        RowAndColumn().Match(well) is { Success: true } parts
            ? WellOf(parts.Groups["row"].Value, parts.Groups["column"].Value)
            : well;

    private static string WellOf(string row, string column) => (Number(row), Number(column)) switch
    {
        ({ } rowNumber, { } number) => WellSite.WellAt(rowNumber, number),
        (null, { } number) => string.Create(CultureInfo.InvariantCulture, $"{row.ToUpperInvariant()}{number:D2}"),
        _ => row + column,
    };

    private static int? Number(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    /// <summary>
    /// The nearest folder that is not one of a maker's own. Harmony adds the date to its name, after two underscores.
    /// </summary>
    private static string PlateFolder(string full)
    {
        DirectoryInfo? folder = Directory.GetParent(full);
        while (folder is not null && InnerFolder().IsMatch(folder.Name))
        {
            folder = folder.Parent;
        }

        return folder?.Name.Split("__")[0] ?? "";
    }

    [GeneratedRegex(Plate + Well + "_T[0-9]{4}F(?<site>[0-9]{3})L[0-9]{2}(A[0-9]{2})?Z[0-9]+(?<channel>C[0-9]{2})$", Plain)]
    private static partial Regex CellVoyager();

    /// <summary>Wells are numbered along the rows, whose length the name does not give, so the number stays as it is.</summary>
    [GeneratedRegex(Plate + "(?<well>W[0-9]{4})F(?<site>[0-9]{4})T[0-9]{4}Z[0-9]{3}(?<channel>C[0-9])$", Plain)]
    private static partial Regex Cq1();

    [GeneratedRegex(
        Plate + @"(?<well>[A-Z]{1,2}( - )?[0-9]{1,2})\((?=fld|wv)(fld (?<site>[0-9]+) ?)?"
        + @"(?<channel>wv [A-Za-z0-9_]+ - [A-Za-z0-9_]+)?.*\)$",
        Plain)]
    private static partial Regex InCell();

    [GeneratedRegex(
        "^((?<plate>.+)[-_])?r(?<row>[0-9]{2})c(?<column>[0-9]{2})f(?<site>[0-9]+)(p[0-9]+)?-(?<channel>ch[0-9]+)", Plain)]
    private static partial Regex Operetta();

    [GeneratedRegex(Plate + Well + "f(?<site>[0-9]{2,})(?<channel>d[0-9])$", Plain)]
    private static partial Regex Cellomics();

    [GeneratedRegex(Plate + Well + "(?=_[sw][0-9])(_s(?<site>[0-9]+))?(?<channel>_w[0-9]+)?", Plain)]
    private static partial Regex ImageXpress();

    [GeneratedRegex(Plate + "(?<well>[A-P](0[1-9]|1[0-9]|2[0-4]))(_|$)", Plain)]
    private static partial Regex BareWell();

    [GeneratedRegex(
        "[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}(?<=_[sw][0-9]+_?.{36})"
        + "|(?<=F[0-9]{3}L[0-9]{2})A[0-9]{2}(?=Z[0-9]+C[0-9]{2})",
        Plain)]
    private static partial Regex Ids();

    [GeneratedRegex("^(?<row>[A-Za-z]{1,2})[-_ ]*(?<column>[0-9]{1,3})$", Plain)]
    private static partial Regex RowAndColumn();

    [GeneratedRegex("^(images?|timepoint_[0-9]+|zstep_[0-9]+|r[0-9]{2}c[0-9]{2})$", Plain | RegexOptions.IgnoreCase)]
    private static partial Regex InnerFolder();
}

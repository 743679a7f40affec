using System.Globalization;
using System.Text.RegularExpressions;

namespace Salr.ML.IO.Tables.Samples;

/// <summary>The ways in which people and programs write the name of one sample.</summary>
internal static partial class Spellings
{
    /// <summary>Whether a cell names nothing. Words such as "none" are not missing here: they name controls.</summary>
    public static bool IsBlank(string value) => value is "" or "NA" or "NaN";

    /// <summary>
    /// What is left of a value without its letter case, kind of space, way of storing accents, or the zeros that spreadsheets
    /// add and drop.
    /// </summary>
    public static string Loose(string value) =>
        decimal.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
            ? number.ToString("G29", CultureInfo.InvariantCulture)
            : Accents.Compose(Spaces().Replace(value, " ").ToUpperInvariant());

    /// <summary>"b3", "B-3" and "B003" become "B03". Anything else stays as it is.</summary>
    public static string Well(string value) => WellName().Match(value) is { Success: true } well
        ? well.Groups[1].Value.ToUpperInvariant() + well.Groups[2].Value.PadLeft(2, '0')
        : value;

    /// <summary>The folders and then the name of a path written on any system.</summary>
    public static string[] Parts(string path) => [.. path.Split('/', '\\').Where(part => part is not ("" or "." or ".."))];

    /// <summary>A file's name without a table's extension. Any other dot is part of the name, as in "dose 0.5".</summary>
    public static string Stem(string name) => Extension().Replace(name, "");

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"^([A-Za-z]{1,2})[-_ ]?0*([0-9]{1,2})$")]
    private static partial Regex WellName();

    [GeneratedRegex(
        @"(\.(csv|tsv|tab|txt|dat|fcs|lmd|parquet|pq|xlsx|h5ad))?(\.gz)?(?=$|:)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Extension();
}

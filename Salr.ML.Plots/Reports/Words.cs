using System.Globalization;

namespace Salr.ML.Plots.Reports;

/// <summary>Numbers and names as reports write them, whatever the locale.</summary>
internal static class Words
{
    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string one, string? many = null) =>
        $"{Count(count)} {(count == 1 ? one : many ?? one + "s")}";

    public static string Fixed(double? value, int places = 2) =>
        value?.ToString($"F{places}", CultureInfo.InvariantCulture) ?? "";

    public static string Share(long part, long whole)
    {
        double percent = 100.0 * part / Math.Max(1, whole);
        return percent is > 0 and < 0.01 ? "< 0.01%" : $"{Fixed(percent)}%";
    }

    /// <summary>A value in about three digits, without an exponent where it can do without.</summary>
    public static string Brief(double value) => value.ToString(
        Math.Abs(
            value) switch { 0 => "0", < 1e-4 or >= 1e6 => "0.0e0", < 0.01 => "0.0000", < 10 => "0.00", < 100 => "0.0", _ => "0" },
        CultureInfo.InvariantCulture);

    /// <summary>A name from a file may hold codes that a terminal would obey, or that turn the text after it round.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter =>
            char.IsControl(letter) || letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069') ? ' ' : letter));
}

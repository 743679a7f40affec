using System.Globalization;

namespace Salr.ML.Plots.Drawing;

/// <summary>Numbers and names as reports write them, whatever the locale.</summary>
internal static class Words
{
    /// <summary>What the mark of <see cref="Stability"/> means.</summary>
    public static string DoubtNote { get; } = $"? Doubtful: a stability under {Fixed(SalrNode.DoubtfulStability)} means "
        + "that the cluster may not come back in another sample of the rows.";

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string one, string? many = null) =>
        $"{Count(count)} {(count == 1 ? one : many ?? one + "s")}";

    public static string Fixed(double? value, int places = 2) =>
        value?.ToString($"F{places}", CultureInfo.InvariantCulture) ?? "";

    public static bool IsDoubtful(double stability) => stability < SalrNode.DoubtfulStability;

    /// <summary>A stability, marked if it is doubtful. A model of the first release has none.</summary>
    public static string Stability(double stability) =>
        double.IsNaN(stability) ? "-" : (IsDoubtful(stability) ? "? " : "") + Fixed(stability);

    public static string PValue(double? p) => p switch
    {
        null => "-",
        < 0.001 => p.Value.ToString("0.0e0", CultureInfo.InvariantCulture),
        _ => Fixed(p, 3),
    };

    public static string Share(long part, long whole) => Share((double)part / Math.Max(1, whole));

    public static string Share(double share)
    {
        double percent = 100 * share;
        return percent is > 0 and < 0.01 ? "< 0.01%" : $"{Fixed(percent)}%";
    }

    public static string Brief(double value) => value.ToString("G3", CultureInfo.InvariantCulture);

    /// <summary>A value to about a tenth of its spread, or with an exponent where that would not fit a heat map's cell.</summary>
    public static string Within(double value, double spread)
    {
        const int MostLetters = 8;
        int places = spread > 0 ? (int)Math.Clamp(Math.Ceiling(1 - Math.Log10(spread)), 0, MostLetters) : 2;

        // Adding 0 turns the -0 of a small negative value into 0.
        string text = Fixed(Math.Round(value, places) + 0.0, places);
        return text.Length <= MostLetters ? text : value.ToString("0.00e0", CultureInfo.InvariantCulture);
    }

    /// <summary>A name from a file may hold codes that a terminal would obey, or that turn the text after it round.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter =>
            char.IsControl(letter) || letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069') ? ' ' : letter));
}

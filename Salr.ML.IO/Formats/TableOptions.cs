using Salr.ML.IO.Formats;

namespace Salr.ML.IO;

/// <summary>How to open a table. Everything left unset is found from the file.</summary>
public sealed record TableOptions
{
    /// <summary>
    /// The columns to cluster on, in place of the default choice. Each is a name in any letter case, or a pattern with
    /// <c>*</c> and <c>?</c>. An FCS channel goes by its marker's name and by its detector's.
    /// </summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>Names or patterns of columns not to cluster on. They stay in the table.</summary>
    public IReadOnlyList<string> Exclude { get; init; } = [];

    /// <summary>The column that says how many times each row counts, if any does.</summary>
    public string? Weight { get; init; }

    /// <summary>What separates the fields of a text file. A space stands for any run of spaces.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark of a text file: <c>'.'</c> or <c>','</c>.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Whether a text file names its columns.</summary>
    public bool? HasHeader { get; init; }

    /// <summary>
    /// The encoding of a text file that has no byte-order mark, such as <c>windows-1251</c> or <c>shift_jis</c>.
    /// </summary>
    public string? Encoding { get; init; }

    internal void Validate()
    {
        if (Separator is { } separator
            && (!char.IsAscii(separator) || char.IsLetterOrDigit(separator) || separator is '"' or '\r' or '\n'))
        {
            throw Guard.OutOfRange(nameof(Separator), $"'{separator}'", "an ASCII mark other than a quote, or a tab or a space");
        }

        if (DecimalMark is not (null or '.' or ','))
        {
            throw Guard.OutOfRange(nameof(DecimalMark), $"'{DecimalMark}'", "'.' or ','");
        }

        if (Encoding is not null)
        {
            TextEncodings.Named(Encoding);
        }
    }
}

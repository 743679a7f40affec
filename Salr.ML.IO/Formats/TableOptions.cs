using System.Collections.ObjectModel;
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

    /// <summary>Whether to leave out the rows whose <c>touches_edge</c> is true: nuclei that their image cuts off.</summary>
    public bool SkipEdge { get; init; }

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

    /// <summary>
    /// New names for columns, by their old ones, given to each file before the files are matched with each other or with a
    /// model. <see cref="Columns"/> and the other options take the new names.
    /// </summary>
    public IReadOnlyDictionary<string, string> Rename { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Which data set of an FCS file to read, from 1. By default the first, with a warning if there are more.</summary>
    public int? DataSet { get; init; }

    /// <summary>Whether to read every data set of an FCS file, each as if it were a file of its own.</summary>
    public bool AllDataSets { get; init; }

    /// <summary>The name of the sheet of a workbook to read. By default the first visible one with a table on it.</summary>
    public string? Sheet { get; init; }

    /// <summary>What to read from an h5ad file in place of <c>X</c>: an entry of <c>obsm</c>, a layer, or <c>raw</c>.</summary>
    public string? Matrix { get; init; }

    internal void Validate()
    {
        Guard.AtLeast(DataSet, 1, nameof(DataSet));
        if (DataSet is not null && AllDataSets)
        {
            throw new ArgumentException($"Give {nameof(DataSet)} or {nameof(AllDataSets)}, not both.");
        }

        if (Rename.Any(pair => string.IsNullOrWhiteSpace(pair.Key) || string.IsNullOrWhiteSpace(pair.Value)))
        {
            throw new ArgumentException("--rename needs an old name and a new one, as OLD=NEW.");
        }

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

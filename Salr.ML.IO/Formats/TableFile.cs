namespace Salr.ML.IO.Formats;

/// <summary>One open file, as numbered blocks of rows that any thread may read in any order.</summary>
internal abstract class TableFile(string path) : IDisposable
{
    /// <summary>
    /// About the size of a block: large enough to make seeking free, small enough to stay in the processor's cache.
    /// </summary>
    public const int BlockBytes = 1 << 20;

    public string Path => path;

    /// <summary>Its name among the data sets of its file, if several of those are being read.</summary>
    public virtual string? DataSet => null;

    /// <summary>The file and data set, for a message.</summary>
    public string Title => DataSet is null ? Path : $"{Path} ({DataSet})";

    /// <summary>The file as its format's reader opened it, beneath any renaming or transform.</summary>
    public virtual TableFile Original => this;

    public abstract IReadOnlyList<ColumnInfo> Columns { get; }

    /// <summary>The number of rows, where the format declares it.</summary>
    public abstract long? RowCount { get; }

    /// <summary>The number of blocks, or a near guess.</summary>
    public abstract int BlockCount { get; }

    public virtual bool IsCytometry => false;

    /// <summary>The matrix that the file declares. The identity says that there is nothing to undo; null says nothing.</summary>
    public virtual Spillover? Spillover => null;

    public abstract BlockReader OpenReader();

    public abstract void Dispose();
}

/// <summary>Holds one block of a file at a time, for one thread.</summary>
internal abstract class BlockReader : IDisposable
{
    public int Rows { get; protected set; }

    /// <summary>The reader of the same cells before any transform.</summary>
    public virtual BlockReader Original => this;

    /// <summary>Moves to a block, which may be empty. False past the last.</summary>
    public abstract bool Load(int block);

    /// <summary>Reads a number, or NaN for a missing one. False for a word.</summary>
    public abstract bool TryNumber(int row, int column, out double value);

    /// <summary>Reads some columns of consecutive rows, as <see cref="TryNumber"/> would. False if any cell is a word.</summary>
    /// <param name="row">The first row.</param>
    /// <param name="columns">The columns.</param>
    /// <param name="values">Takes whole rows, each of which starts with the columns.</param>
    /// <param name="width">The length of one of those rows.</param>
    public virtual bool TryNumbers(int row, ReadOnlySpan<int> columns, Span<double> values, int width)
    {
        for (int start = 0; start < values.Length; row++, start += width)
        {
            for (int place = 0; place < columns.Length; place++)
            {
                if (!TryNumber(row, columns[place], out values[start + place]))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>The cell in UTF-8, good until the next call. Numbers have a decimal point.</summary>
    public abstract ReadOnlySpan<byte> Text(int row, int column);

    /// <summary>A cell that says true or 1, or false or 0; null for any other.</summary>
    public bool? Flag(int row, int column) =>
        TryNumber(row, column, out double value) ? value switch { 0 => false, 1 => true, _ => null }
        : System.Text.Ascii.EqualsIgnoreCase(Text(row, column), "true"u8) ? true
        : System.Text.Ascii.EqualsIgnoreCase(Text(row, column), "false"u8) ? false
        : null;

    /// <summary>Where a row is, for a message: "line 7".</summary>
    public virtual string Locate(int row) => $"row {row + 1}";

    /// <summary>A number for the block's first row, such that no two rows of the file share one.</summary>
    public virtual long FirstId(int block) => (long)block << 32;

    public virtual void Dispose()
    {
    }
}

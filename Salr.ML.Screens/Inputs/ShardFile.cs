using Salr.ML.IO;
using Salr.ML.IO.Formats;

namespace Salr.ML.Screens.Inputs;

/// <summary>
/// A file as one shard sees it: with all its columns, but only the blocks from <paramref name="first"/> up to
/// <paramref name="end"/>, which for most files are none. It is opened only when one of them is read.
/// </summary>
internal sealed class ShardFile(FileEntry entry, ColumnInfo[] columns, int first, int end, OpenFiles files)
    : TableFile(entry.Path)
{
    public override string? DataSet => entry.DataSet;

    public override IReadOnlyList<ColumnInfo> Columns => columns;

    public override long? RowCount => null;

    public override int BlockCount => Math.Max(0, Math.Min(end, entry.Blocks) - first);

    public override bool IsCytometry => entry.IsCytometry;

    public override Spillover? Spillover { get; } = entry.Spillover?.Restore();

    public override BlockReader OpenReader() =>
        new Reader(first < end ? files.Get(entry, columns).OpenReader() : null, first, end);

    public override void Dispose() => files.Dispose();

    private sealed class Reader(BlockReader? inner, int first, int end) : BlockReader
    {
        public override bool Load(int block)
        {
            bool isLoaded = block < end - first && inner!.Load(first + block);
            Rows = isLoaded ? inner!.Rows : 0;
            return isLoaded;
        }

        public override bool TryNumber(int row, int column, out double value) => inner!.TryNumber(row, column, out value);

        public override bool TryNumbers(int row, ReadOnlySpan<int> columns, Span<double> values, int width) =>
            inner!.TryNumbers(row, columns, values, width);

        public override ReadOnlySpan<byte> Text(int row, int column) => inner!.Text(row, column);

        public override long FirstId(int block) => inner!.FirstId(first + block);

        public override string Locate(int row) => inner!.Locate(row);

        public override void Dispose()
        {
            inner?.Dispose();
            base.Dispose();
        }
    }
}

/// <summary>Opens the path of an entry, whose columns are known, and gives all its data sets.</summary>
internal delegate TableFile[] OpenEntry(FileEntry entry, ColumnInfo[] columns);

/// <summary>Keeps one path open at a time, with all its data sets. So a shard's table takes only one cursor at once.</summary>
internal sealed class OpenFiles(OpenEntry open) : IDisposable
{
    private string? _path;
    private TableFile[] _files = [];

    public TableFile Get(FileEntry entry, ColumnInfo[] columns)
    {
        if (entry.Path != _path)
        {
            Dispose();
            _files = open(entry, columns);
            _path = entry.Path;
        }

        return _files[entry.Part];
    }

    public void Dispose()
    {
        Array.ForEach(_files, file => file.Dispose());
        (_path, _files) = (null, []);
    }
}

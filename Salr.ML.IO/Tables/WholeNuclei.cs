using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables;

/// <summary>A file of nuclei without the rows of those that the edge of their image cuts off.</summary>
internal sealed class WholeNuclei(TableFile file, int flag) : WrappedFile(file)
{
    private readonly TableFile _file = file;

    public override IReadOnlyList<ColumnInfo> Columns => _file.Columns;

    public override long? RowCount => null;

    public static TableFile Of(TableFile file) =>
        !file.IsCytometry && ColumnNames.Find(file.Columns, MeasuredNuclei.EdgeFlag) is [int flag]
            ? new WholeNuclei(file, flag)
            : throw new ArgumentException(
                $"--skip-edge is for tables of nuclei with a column '{MeasuredNuclei.EdgeFlag}', and {file.Title} is not one.");

    public override BlockReader OpenReader() => new Reader(base.OpenReader(), flag, Title);

    public override void Dispose() => _file.Dispose();

    private sealed class Reader(BlockReader inner, int flag, string title) : BlockReader
    {
        private readonly List<int> _kept = [];

        public override bool Load(int block)
        {
            bool isLoaded = inner.Load(block);
            _kept.Clear();
            _kept.AddRange(Enumerable.Range(0, isLoaded ? inner.Rows : 0).Where(row => !IsCutOff(row)));
            Rows = _kept.Count;
            return isLoaded;
        }

        public override bool TryNumber(int row, int column, out double value) => inner.TryNumber(_kept[row], column, out value);

        public override ReadOnlySpan<byte> Text(int row, int column) => inner.Text(_kept[row], column);

        public override string Locate(int row) => inner.Locate(_kept[row]);

        public override long FirstId(int block) => inner.FirstId(block);

        public override void Dispose()
        {
            inner.Dispose();
            base.Dispose();
        }

        private bool IsCutOff(int row) => inner.Flag(row, flag) ?? throw new InvalidDataException(
            $"{title}, {inner.Locate(row)}, column '{MeasuredNuclei.EdgeFlag}': --skip-edge needs true, false, 1 or 0.");
    }
}

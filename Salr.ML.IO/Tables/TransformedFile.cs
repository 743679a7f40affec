using Microsoft.ML.Data;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables;

/// <summary>
/// A file whose channels are compensated and arcsinh-transformed as they are read. It gives what the estimators of
/// <see cref="Microsoft.ML.CytometryCatalog"/> give, several times as fast, and lets each file use its own matrix.
/// </summary>
internal sealed class TransformedFile : WrappedFile
{
    /// <summary>Each column's arcsinh cofactor, or 0 for no arcsinh.</summary>
    private readonly double[] _cofactors;

    /// <summary>For each compensated column, the columns and weights that sum to it.</summary>
    private readonly (int Column, double Weight)[]?[] _unmixing;

    /// <summary>The columns that compensation reads.</summary>
    private readonly int[] _mixed;

    private TransformedFile(TableFile file, Spillover? spillover, Dictionary<int, double> cofactors)
        : base(file)
    {
        _cofactors = [.. Enumerable.Range(0, file.Columns.Count).Select(column => cofactors.GetValueOrDefault(column))];
        _unmixing = new (int, double)[]?[file.Columns.Count];
        var indices = file.Columns.Index().ToDictionary(column => column.Item.Name, column => column.Index);
        _mixed = [.. spillover?.Channels.Select(name => indices[name]) ?? []];
        foreach ((int channel, int column) in _mixed.Index())
        {
            _unmixing[column] = [.. spillover!.Unmix(channel).Select(term => (indices[term.Channel], term.Weight))];
        }

        Columns = [.. file.Columns.Select((column, index) =>
            IsChanged(index) ? column with { Type = NumberDataViewType.Single } : column)];
    }

    public override IReadOnlyList<ColumnInfo> Columns { get; }

    public override BlockReader OpenReader() => new Reader(this, base.OpenReader());

    /// <summary>Does nothing: the file beneath belongs to its table.</summary>
    public override void Dispose()
    {
    }

    /// <summary>A table with each file compensated by its own matrix, if it is given one, and then transformed.</summary>
    public static TableView Apply(TableView table, Spillover?[] spillovers, (int Column, double Cofactor)[] arcsinhs)
    {
        TableFile[] files = [.. table.Files.Select(Transform)];
        ColumnInfo[] columns = [.. table.Columns.Select((column, index) =>
            IsChanged(files[0], table.Sources[0][index]) ? column with { Type = NumberDataViewType.Single } : column)];
        return new TableView(files, columns, table.Sources);

        TableFile Transform(TableFile file, int index)
        {
            Spillover? spillover = spillovers[index] is { IsIdentity: false } own ? own : null;
            Dictionary<int, double> cofactors = arcsinhs.Where(step => table.Sources[index][step.Column] >= 0)
                .ToDictionary(step => table.Sources[index][step.Column], step => step.Cofactor);
            return spillover is null && cofactors.Count == 0 ? file : new TransformedFile(file, spillover, cofactors);
        }

        static bool IsChanged(TableFile file, int own) => own >= 0 && file is TransformedFile changed && changed.IsChanged(own);
    }

    private bool IsChanged(int column) => _cofactors[column] > 0 || _unmixing[column] is not null;

    private sealed class Reader(TransformedFile file, BlockReader inner) : BlockReader
    {
        private readonly double[] _observed = new double[file.Columns.Count];
        private readonly Utf8Buffer _text = new();
        private int _observedRow;

        public override BlockReader Original => inner.Original;

        public override bool Load(int block)
        {
            bool isLoaded = inner.Load(block);
            Rows = inner.Rows;
            _observedRow = -1;
            return isLoaded;
        }

        public override bool TryNumber(int row, int column, out double value)
        {
            if (file._unmixing[column] is { } terms)
            {
                value = Compensate(row, terms);
            }
            else if (!inner.TryNumber(row, column, out value))
            {
                return false;
            }

            value = file._cofactors[column] is > 0 and double cofactor ? (float)Math.Asinh(value / cofactor) : value;
            return true;
        }

        public override ReadOnlySpan<byte> Text(int row, int column) =>
            file.IsChanged(column) && TryNumber(row, column, out double value)
                ? _text.Clear().Format((float)value).Span
                : inner.Text(row, column);

        public override string Locate(int row) => inner.Locate(row);

        public override long FirstId(int block) => inner.FirstId(block);

        public override void Dispose()
        {
            inner.Dispose();
            base.Dispose();
        }

        private float Compensate(int row, (int Column, double Weight)[] terms)
        {
            if (row != _observedRow)
            {
                _observedRow = row;
                foreach (int column in file._mixed)
                {
                    inner.TryNumber(row, column, out _observed[column]);
                }
            }

            double sum = 0;
            foreach ((int column, double weight) in terms)
            {
                sum += _observed[column] * weight;
            }

            return (float)sum;
        }
    }
}

using System.Numerics;
using PureHDF;

namespace Salr.ML.IO.Formats.AnnData;

/// <summary>
/// Collects a matrix without its zeros, and lays it out as dense or sparse, and in floats if that loses nothing.
/// </summary>
internal sealed class MatrixSpool(FileStream temporary)
{
    /// <summary>
    /// Sparse storage is smaller below a half, but tools for cytometry expect a dense matrix unless it is mostly zeros.
    /// </summary>
    private const double DensestSparse = 0.25;

    private readonly Spool<double> _values = new(temporary);
    private readonly Spool<int> _columns = new(temporary);
    private readonly Spool<long> _rowEnds = new(temporary);
    private bool _needsDoubles;

    public void Add(int column, double value)
    {
        if (value != 0)
        {
            _values.Add(value);
            _columns.Add(column);
            _needsDoubles |= (float)value != value && !double.IsNaN(value);
        }
    }

    public void EndRow() => _rowEnds.Add(_values.Count);

    public H5Object Lay(AnnDataLayout layout, int width) => _needsDoubles
        ? Lay<double>(layout, width)
        : Lay<float>(layout, width);

    private H5Object Lay<T>(AnnDataLayout layout, int width)
        where T : struct, INumberBase<T>
    {
        long rows = _rowEnds.Count;
        if (_values.Count >= DensestSparse * rows * width)
        {
            IEnumerable<T[][]> bands = DenseRows<T>(width).Chunk(Math.Max(1, TableFile.BlockBytes / sizeof(double) / width));
            return layout.Array(rows, bands.Select(band => band.SelectMany(row => row).ToArray()), width);
        }

        var sparse = new H5Group
        {
            ["data"] = layout.Array(_values.Count, _values.Pieces().Select(piece => Array.ConvertAll(piece, T.CreateTruncating))),
            ["indices"] = layout.Array(_columns.Count, _columns.Pieces()),
            ["indptr"] = layout.Array(rows + 1, _rowEnds.Pieces().Prepend([0])),
        };
        sparse.Attributes["shape"] = new[] { rows, width };
        return AnnDataLayout.Encoded(sparse, "csr_matrix", "0.1.0");
    }

    private IEnumerable<T[]> DenseRows<T>(int width)
        where T : struct, INumberBase<T>
    {
        using IEnumerator<(int Column, double Value)> entries =
            _columns.Pieces().SelectMany(piece => piece).Zip(_values.Pieces().SelectMany(piece => piece)).GetEnumerator();
        long taken = 0;
        foreach (long end in _rowEnds.Pieces().SelectMany(piece => piece))
        {
            var row = new T[width];
            for (; taken < end && entries.MoveNext(); taken++)
            {
                row[entries.Current.Column] = T.CreateTruncating(entries.Current.Value);
            }

            yield return row;
        }
    }
}

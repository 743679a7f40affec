using Microsoft.ML.Data;
using PureHDF;

namespace Salr.ML.IO.Formats.AnnData;

/// <summary>The three arrays of a compressed sparse matrix. A line is a row of a CSR matrix, or a column of a CSC one.</summary>
internal sealed class SparseArrays
{
    private const int EntriesAtOnce = 1 << 16;

    private readonly H5Array _values;
    private readonly H5Array _places;
    private readonly H5Array _starts;
    private readonly long _lineLength;

    public SparseArrays(IH5Group group, bool isByRows)
    {
        IH5Attribute shape = group.Attribute("shape");
        (Rows, Width) = shape.Space.Dimensions is [2] && ReadShape(shape) is [long rows, long width]
            ? (rows, width)
            : throw Damaged();
        _values = new H5Array(group.Get("data"), rank: 1);
        _places = new H5Array(group.Get("indices"), rank: 1);
        _starts = new H5Array(group.Get("indptr"), rank: 1);
        _lineLength = isByRows ? Width : Rows;
        if (_starts.Rows != (isByRows ? Rows : Width) + 1 || _values.Rows != _places.Rows
            || _values.Rows > (double)Rows * Width * 2)
        {
            throw Damaged();
        }
    }

    public long Rows { get; }

    public long Width { get; }

    public DataViewType Type => _values.Type;

    /// <summary>The stored entries of some lines, in order.</summary>
    public IEnumerable<(int Line, int Place, double Value)> Entries(int firstLine, int lines)
    {
        double[] starts = _starts.Read(firstLine, lines + 1);
        if (starts[0] < 0 || starts.Zip(starts.Skip(1)).Any(line => line.First > line.Second))
        {
            throw Damaged();
        }

        int line = 0;
        for (long first = (long)starts[0]; first < starts[^1]; first += EntriesAtOnce)
        {
            int count = (int)Math.Min(EntriesAtOnce, starts[^1] - first);
            double[] places = _places.Read(first, count);
            double[] values = _values.Read(first, count);
            for (int entry = 0; entry < count; entry++)
            {
                while (starts[line + 1] <= first + entry)
                {
                    line++;
                }

                double place = places[entry];
                yield return (firstLine + line, place >= 0 && place < _lineLength ? (int)place : throw Damaged(), values[entry]);
            }
        }
    }

    // R writes 32-bit integers.
    private static long[] ReadShape(IH5Attribute shape) =>
        shape.Type.Size == sizeof(int) ? [.. shape.Read<int[]>().Select(side => (long)side)] : shape.Read<long[]>();

    private static InvalidDataException Damaged() => new("It is damaged: the arrays of its sparse matrix do not agree.");
}

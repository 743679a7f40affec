using Microsoft.ML.Data;
using PureHDF;

namespace Salr.ML.IO.Formats.AnnData;

/// <summary>An AnnData matrix, dense or sparse, that gives any run of its rows as dense numbers.</summary>
internal abstract class AnnDataMatrix : IDisposable
{
    protected AnnDataMatrix(long rows, long width, DataViewType stored)
    {
        if (rows is < 0 or > Limits.H5Rows || width is < 1 or > Limits.Columns)
        {
            throw new InvalidDataException(
                $"The matrix has {rows} rows of {width} columns. "
                + $"The limits are {Limits.H5Rows} rows and 1 to {Limits.Columns} columns.");
        }

        Rows = (int)rows;
        Width = (int)width;
        Type = stored.RawType == typeof(float) ? NumberDataViewType.Single : NumberDataViewType.Double;
    }

    public int Rows { get; }

    public int Width { get; }

    public DataViewType Type { get; }

    public static AnnDataMatrix Open(IH5Object item)
    {
        if (item is not IH5Group group)
        {
            return new Dense(new H5Array(item, rank: 2));
        }

        string encoding = group.Attribute("encoding-type").Read<string>();
        return encoding switch
        {
            "csr_matrix" => new ByRows(new SparseArrays(group, isByRows: true)),
            "csc_matrix" => new TransposedMatrix(new SparseArrays(group, isByRows: false)),
            _ => throw new InvalidDataException($"'{item.Name}' is a {encoding}, not a dense or sparse matrix."),
        };
    }

    /// <summary>Does any work that must come before the first <see cref="Read"/>.</summary>
    /// <param name="onStep">Is called between reads of the file. It may throw, to stop.</param>
    public virtual void Prepare(Action onStep)
    {
    }

    /// <summary>Fills <paramref name="values"/> with whole rows, from <paramref name="first"/> on.</summary>
    public abstract void Read(int first, Span<double> values);

    public virtual void Dispose()
    {
    }

    private sealed class Dense(H5Array array) : AnnDataMatrix(array.Rows, array.Width, array.Type)
    {
        public override void Read(int first, Span<double> values) => array.Read(first, values);
    }

    private sealed class ByRows(SparseArrays sparse) : AnnDataMatrix(sparse.Rows, sparse.Width, sparse.Type)
    {
        public override void Read(int first, Span<double> values)
        {
            values.Clear();
            foreach ((int row, int column, double value) in sparse.Entries(first, values.Length / Width))
            {
                // As in SciPy, an entry that is listed twice is a sum.
                values[((row - first) * Width) + column] += value;
            }
        }
    }
}

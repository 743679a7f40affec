using System.Reflection;
using PureHDF;
using PureHDF.Selections;

namespace Salr.ML.IO.Formats.AnnData;

/// <summary>
/// Makes the elements of AnnData's on-disk format. The library needs every array's size before it takes any values, so the
/// arrays are filled only by <see cref="Write"/>.
/// </summary>
internal sealed class AnnDataLayout(CancellationToken cancellation)
{
    /// <summary>A data frame lists its columns in an attribute, which HDF5 limits to 64 KB, at 16 bytes a name.</summary>
    private const int MostFrameColumns = 4000;

    private readonly List<Action<H5NativeWriter>> _fillers = [];

    /// <summary>How h5py stores a boolean.</summary>
    internal enum H5Boolean : byte
    {
        FALSE,
        TRUE,
    }

    public static T Encoded<T>(T element, string encoding, string version)
        where T : H5Object
    {
        element.Attributes["encoding-type"] = encoding;
        element.Attributes["encoding-version"] = version;
        return element;
    }

    public static H5Group DataFrame(H5Object index, IReadOnlyList<(string Name, H5Object Values)> columns)
    {
        if (columns.Count > MostFrameColumns)
        {
            throw new ArgumentException(
                $"An h5ad file holds up to {MostFrameColumns} columns beside its X, not {columns.Count}.");
        }

        H5Group frame = Encoded(new H5Group { ["_index"] = index }, "dataframe", "0.2.0");
        var taken = new HashSet<string> { "_index", "", "." };

        // A slash would start a sub-group.
        string[] names = [.. columns.Select(column => ColumnNames.Unique(column.Name.Replace('/', '_'), taken))];
        foreach ((string name, (_, H5Object values)) in names.Zip(columns))
        {
            frame[name] = values;
        }

        frame.Attributes["_index"] = "_index";
        frame.Attributes["column-order"] = names;
        return frame;
    }

    /// <summary>
    /// An array of one dimension, or of two if it has a <paramref name="width"/> and its pieces are whole rows.
    /// </summary>
    public H5Dataset Array<T>(long rows, IEnumerable<T[]> pieces, int? width = null)
    {
        var array = new H5Dataset<T[]>(fileDims: width is null ? [(ulong)rows] : [(ulong)rows, (ulong)width]);
        _fillers.Add(writer =>
        {
            ulong first = 0;
            foreach (T[] piece in pieces)
            {
                cancellation.ThrowIfCancellationRequested();
                ulong count = (ulong)(piece.Length / (width ?? 1));
                HyperslabSelection place = width is null ? new(first, count) : new(rank: 2, [first, 0], [count, (ulong)width]);
                writer.Write(array, piece, fileSelection: place);
                first += count;
            }
        });
        return Encoded(array, typeof(T) == typeof(string) ? "string-array" : "array", "0.2.0");
    }

    public H5Dataset Texts(long rows, IEnumerable<string> values) => Array(rows, values.Chunk(1 << 14));

    /// <summary>A code of -1 is a missing value.</summary>
    public H5Group Categorical(long rows, IEnumerable<int[]> codes, IReadOnlyCollection<string> categories)
    {
        var group = new H5Group { ["codes"] = Array(rows, codes), ["categories"] = Texts(categories.Count, categories) };
        group.Attributes["ordered"] = H5Boolean.FALSE;
        return Encoded(group, "categorical", "0.2.0");
    }

    public void Write(H5File file, Stream stream)
    {
        try
        {
            using H5NativeWriter writer = Encoded(file, "anndata", "0.1.0").BeginWrite(stream);
            _fillers.ForEach(fill => fill(writer));
        }
        catch (TargetInvocationException error) when (error.GetBaseException() is IOException cause)
        {
            throw new IOException(cause.Message, error);
        }
    }
}

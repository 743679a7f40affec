using PureHDF;
using PureHDF.Filters;

namespace Salr.ML.Tests.IO;

/// <summary>Writes h5ad files as anndata lays them out, chunked and gzipped, without the product's own writer.</summary>
internal static class AnnDataBuilder
{
    public static H5File Cells(float[][] rows, string storage) => new()
    {
        ["X"] = Matrix(rows, storage),
        ["obs"] = Frame(rows.Select((_, row) => $"cell{row}")),
        ["var"] = Frame(rows[0].Select((_, column) => $"CD{column + 3}")),
    };

    public static H5Group Frame(IEnumerable<string> index, params (string Name, object Values)[] columns)
    {
        var frame = new H5Group { ["_index"] = index.ToArray() };
        Array.ForEach(columns, column => frame[column.Name] = column.Values);
        frame.Attributes["_index"] = "_index";
        frame.Attributes["column-order"] = columns.Select(column => column.Name).ToArray();
        return frame;
    }

    public static object Matrix(float[][] rows, string storage)
    {
        int width = rows[0].Length;
        if (storage == "dense")
        {
            return new H5Dataset(
                rows.SelectMany(row => row).ToArray(),
                chunks: [(uint)Math.Min(rows.Length, 5000), 1],
                fileDims: [(ulong)rows.Length, (ulong)width],
                datasetCreation: new(Filters: [DeflateFilter.Id]));
        }

        float[][] lines = storage == "csr"
            ? rows
            : [.. Enumerable.Range(0, width).Select(column => rows.Select(row => row[column]).ToArray())];
        (int Index, float Item)[] entries = [.. lines.SelectMany(line => line.Index().Where(entry => entry.Item != 0))];
        int end = 0;
        var sparse = new H5Group
        {
            ["data"] = entries.Select(entry => entry.Item).ToArray(),
            ["indices"] = entries.Select(entry => entry.Index).ToArray(),
            ["indptr"] = lines.Select(line => end += line.Count(value => value != 0)).Prepend(0).ToArray(),
        };
        sparse.Attributes["encoding-type"] = $"{storage}_matrix";
        sparse.Attributes["shape"] = new long[] { rows.Length, width };
        return sparse;
    }

    public static byte[] ToBytes(this H5File file)
    {
        using var bytes = new MemoryStream();
        file.Write(bytes);
        return bytes.ToArray();
    }
}

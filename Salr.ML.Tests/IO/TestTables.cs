using System.Globalization;
using System.IO.Compression;
using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO;

namespace Salr.ML.Tests.IO;

/// <summary>Makes small tables, and reads them back whole.</summary>
internal static class TestTables
{
    public static MLContext Ml => new(0);

    public static string Write(this ScratchFolder folder, string name, string text) =>
        folder.Write(name, Encoding.UTF8.GetBytes(text));

    public static string Write(this ScratchFolder folder, string name, byte[] bytes)
    {
        File.WriteAllBytes(folder.PathOf(name), bytes);
        return folder.PathOf(name);
    }

    public static Table Open(this ScratchFolder folder, string text, TableOptions options = null) =>
        folder.Open(Encoding.UTF8.GetBytes(text), options);

    public static Table Open(this ScratchFolder folder, byte[] bytes, TableOptions options = null) =>
        Ml.Data.LoadTable([folder.Write($"{Guid.NewGuid():N}.txt", bytes)], options ?? new TableOptions());

    public static string[] Names(this IDataView data) =>
        [.. data.Schema.Where(column => !column.IsHidden).Select(column => column.Name)];

    public static string[] Texts(this IDataView data, string column) => [.. data.GetColumn<string>(column)];

    public static double[] Numbers(this IDataView data, string column) =>
        Type.GetTypeCode(data.Schema[column].Type.RawType) switch
        {
            TypeCode.Single => [.. data.GetColumn<float>(column).Select(value => (double)value)],
            TypeCode.Int32 => [.. data.GetColumn<int>(column).Select(value => (double)value)],
            TypeCode.UInt32 => [.. data.GetColumn<uint>(column).Select(value => (double)value)],
            _ => [.. data.GetColumn<double>(column)],
        };

    /// <summary>Every cell through its typed getter, as "1|a/2|b".</summary>
    public static string Cells(this IDataView data) =>
        string.Join('/', data.Preview(int.MaxValue).RowView.Select(row =>
            string.Join('|', row.Values.Select(cell => Convert.ToString(cell.Value, CultureInfo.InvariantCulture)))));

    public static byte[] Gzip(byte[] bytes)
    {
        using var zipped = new MemoryStream();
        using (var zip = new GZipStream(zipped, CompressionLevel.Fastest))
        {
            zip.Write(bytes);
        }

        return zipped.ToArray();
    }

    /// <summary>Two round clusters far apart, taking turns row by row: columns area and level.</summary>
    public static (double Area, double Level)[] Blobs(int rows, int seed = 1)
    {
        var random = new SeededRandom(seed);
        return [.. Enumerable.Range(0, rows).Select(row =>
            (Math.Round(100 + (row % 2 * 60) + (4 * random.NextGaussian()), 2),
                Math.Round((row % 2 * 15) + random.NextGaussian(), 4)))];
    }

    /// <summary>
    /// The blobs as CSV. The layout has {0} for the row's number, {1} and {2} for its values, and {3} for its class.
    /// </summary>
    public static string BlobsCsv(string header = "area,level", string layout = "{1},{2}", int rows = 300, int seed = 1) =>
        $"{header}\n" + string.Concat(Blobs(rows, seed).Select((blob, row) =>
            string.Format(CultureInfo.InvariantCulture, layout + "\n", row + 1, blob.Area, blob.Level, row % 2)));

    public static void AssertRefused<TException>(Action action, params string[] phrases)
        where TException : Exception
    {
        TException error = Assert.Throws<TException>(action);
        Array.ForEach(phrases, phrase => Assert.Contains(phrase, error.Message));
    }
}

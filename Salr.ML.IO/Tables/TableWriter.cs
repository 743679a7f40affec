using System.IO.Compression;
using Microsoft.ML;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Formats.Csv;
using Salr.ML.IO.Formats.Parquet;

namespace Salr.ML.IO.Tables;

/// <summary>Writes any data view in the format that a file's extension names.</summary>
internal static class TableWriter
{
    private static readonly string[] s_otherFormats = [".xlsx", ".xls", ".ods", ".fcs", ".lmd", ".zip", ".json", ".feather"];

    /// <summary>Refuses a name that promises a format this cannot write.</summary>
    public static void CheckName(string? path)
    {
        if (path is not null && s_otherFormats.Contains(Extension(path)))
        {
            throw new ArgumentException($"Cannot write {path}: a table is saved as .csv, .tsv, .csv.gz or .parquet.");
        }
    }

    /// <summary>Writes to a stream, in the format of <paramref name="path"/>, on up to so many threads.</summary>
    public static void Write(IDataView data, string path, Stream stream, int threads, CancellationToken cancellation)
    {
        CheckName(path);
        DataViewSchema.Column[] columns = OutputCells.Visible(data.Schema);
        if (columns.Length == 0)
        {
            throw new ArgumentException($"Cannot write {path}: the table has no columns.");
        }

        bool isSerial = IsParquet(path) || threads == 1;
        Write(isSerial ? [data.GetRowCursor(columns)] : data.GetRowCursorSet(columns, threads), path, stream, cancellation);
    }

    /// <summary>Writes the rows of a set of cursors, and closes them. Parquet takes only a set of one.</summary>
    public static void Write(DataViewRowCursor[] cursors, string path, Stream stream, CancellationToken cancellation)
    {
        using Stream? zipped = IsGzip(path) ? new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true) : null;
        try
        {
            if (IsParquet(path))
            {
                ParquetTableWriter.Write(cursors.Single(), zipped ?? stream, cancellation);
            }
            else
            {
                CsvWriter.Write(
                    cursors, zipped ?? stream, (byte)(Extension(path) is ".tsv" or ".tab" ? '\t' : ','), cancellation);
            }
        }
        finally
        {
            Array.ForEach(cursors, cursor => cursor.Dispose());
        }
    }

    public static bool IsParquet(string path) => Extension(path) is ".parquet" or ".pq";

    private static bool IsGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    private static string Extension(string path) => Path.GetExtension(IsGzip(path) ? path[..^3] : path).ToLowerInvariant();
}

using System.IO.Compression;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Formats.AnnData;
using Salr.ML.IO.Formats.Csv;
using Salr.ML.IO.Formats.Fcs;
using Salr.ML.IO.Formats.Parquet;

namespace Salr.ML.IO.Tables;

/// <summary>Writes any data view in the format that a file's extension names.</summary>
internal static class TableWriter
{
    /// <summary>Extensions that promise something other than delimited text.</summary>
    private static readonly string[] s_otherFormats =
    [
        ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers", ".lmd", ".feather", ".arrow", ".ipc", ".orc", ".avro", ".idv",
        ".h5", ".hdf", ".hdf5", ".h5mu", ".h5seurat", ".loom", ".zarr", ".nc", ".mat", ".npy", ".npz", ".pkl", ".pickle",
        ".rds", ".rda", ".rdata", ".sav", ".dta", ".sas7bdat", ".db", ".sqlite", ".duckdb", ".onnx",
        ".zip", ".7z", ".rar", ".tar", ".tgz", ".bz2", ".xz", ".zst", ".lz4",
        ".json", ".pdf", ".doc", ".docx", ".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff",
    ];

    /// <summary>Refuses a name that promises a format this cannot write.</summary>
    public static void CheckName(string? path)
    {
        if (path is not null && s_otherFormats.Contains(Extension(path)))
        {
            throw new ArgumentException(
                $"Cannot write {path}: a table is saved as .csv, .tsv, .csv.gz, .parquet, .fcs or .h5ad.");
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

        bool isSerial = !IsText(path) || threads == 1;
        DataViewRowCursor[] cursors = isSerial ? [data.GetRowCursor(columns)] : data.GetRowCursorSet(columns, threads);
        Write(cursors, path, stream, data is Table table ? UseIn(table, []) : UseByType, cancellation);
    }

    /// <summary>Writes the rows of a set of cursors, and closes them. Only text takes a set of more than one.</summary>
    public static void Write(
        DataViewRowCursor[] cursors,
        string path,
        Stream stream,
        Func<DataViewSchema.Column, ColumnUse> useOf,
        CancellationToken cancellation)
    {
        try
        {
            if (IsText(path))
            {
                using Stream? zipped = IsGzip(path) ? Zip(stream) : null;
                CsvWriter.Write(
                    cursors, zipped ?? stream, (byte)(Extension(path) is ".tsv" or ".tab" ? '\t' : ','), cancellation);
            }
            else
            {
                WriteSeeking(path, stream, target => WriteBinary(cursors.Single(), path, target, useOf, cancellation));
            }
        }
        finally
        {
            Array.ForEach(cursors, cursor => cursor.Dispose());
        }
    }

    /// <summary>Gives a writer that must seek a stream that can, also when the file is to be gzipped.</summary>
    public static void WriteSeeking(string path, Stream stream, Action<Stream> write)
    {
        if (!IsGzip(path))
        {
            write(stream);
            return;
        }

        using var plain = new BufferedStream(ByteSource.CreateTemporary(), TableFile.BlockBytes);
        write(plain);
        plain.Position = 0;
        using Stream zipped = Zip(stream);
        plain.CopyTo(zipped);
    }

    public static bool IsText(string path) => Extension(path) is not (".parquet" or ".pq" or ".parq" or ".fcs" or ".h5ad");

    public static bool IsFcs(string path) => Extension(path) == ".fcs";

    /// <summary>A file's name or path without its extension, and the extension with any <c>.gz</c>.</summary>
    public static (string Stem, string Extension) Split(string path)
    {
        int length = Extension(path).Length + (IsGzip(path) ? ".gz".Length : 0);
        return (path[..^length], path[^length..]);
    }

    /// <summary>
    /// The use of each column of a view that starts with a table's, whose matrix and features are measurements.
    /// </summary>
    public static Func<DataViewSchema.Column, ColumnUse> UseIn(Table table, IEnumerable<string> moreFeatures)
    {
        HashSet<string> features = [.. table.FeatureNames, .. moreFeatures];
        return column =>
            table.View.Columns.ElementAtOrDefault(column.Index) is { } own && (own.IsInMatrix || features.Contains(own.Name))
                ? ColumnUse.Measurement
                : ColumnUse.Note;
    }

    private static void WriteBinary(
        DataViewRowCursor cursor,
        string path,
        Stream stream,
        Func<DataViewSchema.Column, ColumnUse> useOf,
        CancellationToken cancellation)
    {
        switch (Extension(path))
        {
            case ".h5ad":
                AnnDataWriter.Write(cursor, useOf, stream, cancellation);
                break;
            case ".fcs":
                WriteFcs(cursor, path, stream, cancellation);
                break;
            default:
                ParquetTableWriter.Write(cursor, stream, cancellation);
                break;
        }
    }

    private static void WriteFcs(DataViewRowCursor cursor, string path, Stream stream, CancellationToken cancellation)
    {
        var sink = new ChannelSink(cursor, OutputCells.Visible(cursor.Schema));
        if (sink.LeftOut.Count > 0)
        {
            throw new ArgumentException(
                $"Cannot write {path}: FCS holds only numbers, and these are not: {ColumnNames.List(sink.LeftOut)}.");
        }

        FcsWriter.Write(stream, original: null, sink.Channels, () =>
        {
            cancellation.ThrowIfCancellationRequested();
            return cursor.MoveNext();
        });
    }

    private static ColumnUse UseByType(DataViewSchema.Column column)
    {
        DataViewType item = (column.Type as VectorDataViewType)?.ItemType ?? column.Type;
        return item is KeyDataViewType ? ColumnUse.Label
            : item.RawType == typeof(float) || item.RawType == typeof(double) ? ColumnUse.Measurement
            : ColumnUse.Note;
    }

    private static GZipStream Zip(Stream stream) => new(stream, CompressionLevel.Fastest, leaveOpen: true);

    private static bool IsGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    private static string Extension(string path) => Path.GetExtension(IsGzip(path) ? path[..^3] : path).ToLowerInvariant();
}

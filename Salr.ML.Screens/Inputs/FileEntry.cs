using Microsoft.ML.Data;
using Salr.ML.IO;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Formats.Csv;
using Salr.ML.IO.Formats.Fcs;
using Salr.ML.IO.Formats.Parquet;
using Salr.ML.Screens.Folders;

namespace Salr.ML.Screens.Inputs;

/// <summary>All that must be known of a table's file before its rows are read, so that a task opens only its own files.</summary>
/// <param name="Path">The file, as it was named.</param>
/// <param name="Part">Its place among the data sets that the file gave.</param>
/// <param name="DataSet">Its name among those, if there are several.</param>
/// <param name="IsCytometry">Whether it is FCS.</param>
/// <param name="Spillover">Its spillover matrix, if it has one.</param>
/// <param name="Blocks">About how many blocks it has.</param>
/// <param name="Pieces">The size in bytes of each block if shards may share the file, or else of the whole.</param>
internal sealed record FileEntry(
    string Path, int Part, string? DataSet, bool IsCytometry, SpilloverEntry? Spillover, int Blocks, long[] Pieces)
{
    /// <summary>Its columns, or null if they are the previous file's. Hundreds of plates may have thousands each.</summary>
    public ColumnEntry[]? Columns { get; init; }

    /// <summary>Its files, if it is a folder of Parquet.</summary>
    public ParquetFolder.Member[]? Members { get; init; }

    public static FileEntry Of(TableFile file, int part = 0)
    {
        SpilloverEntry? spillover = file.Spillover is { } matrix ? SpilloverEntry.Of(matrix) : null;
        return new(file.Path, part, file.DataSet, file.IsCytometry, spillover, file.BlockCount, PiecesOf(file))
        {
            Columns = [.. file.Columns.Select(ColumnEntry.Of)],
            Members = (file as ParquetFolder)?.Members,
        };
    }

    /// <summary>A file that must be unpacked to be opened is not shared, as each shard would unpack all of it.</summary>
    private static long[] PiecesOf(TableFile file)
    {
        long rowBytes = file.Columns.Count * sizeof(float);
        if (file is ParquetFile or ParquetFolder && file.BlockCount > 0)
        {
            // Moving to a row group decodes nothing.
            using BlockReader reader = file.OpenReader();
            return [.. Enumerable.Range(0, file.BlockCount).Select(group => reader.Load(group) ? reader.Rows * rowBytes : 0)];
        }

        long bytes = file.RowCount * rowBytes ?? TextBytes(file);
        bool isShared =
            file is FcsFile or CsvFile { IsSheet: false } && !file.Path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        int pieces = isShared ? Math.Max(1, file.BlockCount) : 1;
        return [.. Enumerable.Repeat(bytes / pieces, pieces)];
    }

    /// <summary>Packed text has more blocks than its length on the disk would give.</summary>
    private static long TextBytes(TableFile file) =>
        Math.Max(FileStamp.Of(file.Path).Bytes, (file.BlockCount - 1L) * TableFile.BlockBytes);
}

/// <summary>A column, with its type as a name that can be saved.</summary>
internal sealed record ColumnEntry(ColumnInfo Column, string? Type)
{
    private static readonly DataViewType[] Types =
    [
        NumberDataViewType.Single, NumberDataViewType.Double, NumberDataViewType.SByte, NumberDataViewType.Byte,
        NumberDataViewType.Int16, NumberDataViewType.UInt16, NumberDataViewType.Int32, NumberDataViewType.UInt32,
        NumberDataViewType.Int64, NumberDataViewType.UInt64, TextDataViewType.Instance, BooleanDataViewType.Instance,
        DateTimeDataViewType.Instance,
    ];

    public static ColumnEntry Of(ColumnInfo column) => new(column with { Type = null }, column.Type?.RawType.Name);

    public ColumnInfo Restore() => Column with { Type = Type is null ? null : Types.Single(type => type.RawType.Name == Type) };
}

internal sealed record SpilloverEntry(string[] Channels, double[] Coefficients)
{
    public static SpilloverEntry Of(Spillover matrix)
    {
        int count = matrix.Channels.Count;
        return new(
            [.. matrix.Channels], [.. Enumerable.Range(0, count * count).Select(cell => matrix[cell / count, cell % count])]);
    }

    public Spillover Restore() => new(Channels, Coefficients);
}

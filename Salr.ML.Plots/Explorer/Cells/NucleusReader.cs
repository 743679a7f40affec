using System.IO.Hashing;
using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Pipelines;

namespace Salr.ML.Plots.Explorer.Cells;

/// <summary>Reads, from a table that <c>salr nuclei</c> wrote, where the current row's nucleus is.</summary>
internal sealed class NucleusReader
{
    private const string Image = "image";
    private const string Length = "major_axis";
    private const string TouchesEdge = "touches_edge";
    private const string Deviation = "std_";

    private readonly ValueGetter<ReadOnlyMemory<char>> _image;
    private readonly ValueGetter<bool>? _touchesEdge;
    private readonly Dictionary<string, NumberReader> _numbers;
    private readonly string[] _channels;
    private ReadOnlyMemory<char> _name;

    private NucleusReader(DataViewRow row, DataViewSchema.Column[] columns)
    {
        DataViewSchema.Column[] numbers = Array.FindAll(columns, column => column.Type is NumberDataViewType);
        _image = row.GetGetter<ReadOnlyMemory<char>>(row.Schema[Image]);
        _touchesEdge = columns.Any(column => column.Name == TouchesEdge) ? row.GetGetter<bool>(row.Schema[TouchesEdge]) : null;
        _numbers = numbers.ToDictionary(column => column.Name, column => NumberReader.For(row, column));
        _channels = [.. numbers.Where(column => IsDeviation(column.Name)).Select(column => column.Name[Deviation.Length..])];
    }

    /// <summary>The columns that it reads; none, unless the rows are nuclei.</summary>
    public static DataViewSchema.Column[] Columns(DataViewSchema schema)
    {
        DataViewSchema.Column[] found = [.. schema.Where(column => !column.IsHidden && column.Name switch
        {
            Image => column.Type is TextDataViewType,
            TouchesEdge => column.Type is BooleanDataViewType,
            "x" or "y" or "z" or "frame" or Length => column.Type is NumberDataViewType,
            _ => column.Type is NumberDataViewType && IsDeviation(column.Name),
        })];
        return found.Count(column => column.Name is Image or "x" or "y" or Length) == 4 ? found : [];
    }

    /// <summary>A reader of whichever row a cursor is at, or null if the rows are not nuclei.</summary>
    public static NucleusReader? For(DataViewRow row) => Columns(row.Schema) is [_, ..] columns ? new(row, columns) : null;

    /// <summary>Ranks rows by their fields first, so that all the leaves' pictures come from the same few images.</summary>
    public ulong Rank(ulong rowRank)
    {
        _image(ref _name);
        return ((ulong)XxHash32.HashToUInt32(MemoryMarshal.AsBytes(_name.Span)) << 32) | (uint)rowRank;
    }

    /// <summary>The row's nucleus, or null if a cell that locates it is empty.</summary>
    public NucleusSpot? Read(float[] place)
    {
        bool touchesEdge = false;
        _touchesEdge?.Invoke(ref touchesEdge);
        _image(ref _name);
        var spot = new NucleusSpot(
            _name.ToString(),
            (int)Number("frame", absent: 1),
            Number("x"),
            Number("y"),
            Number("z", absent: 0),
            Number(Length),
            touchesEdge,
            Array.ConvertAll(_channels, channel => new SpotChannel(channel, Number(Deviation + channel))),
            place);
        return spot.Image.Length > 0 && double.IsFinite(spot.X + spot.Y + spot.Length) ? spot : null;
    }

    private static bool IsDeviation(string column) => column.StartsWith(Deviation, StringComparison.Ordinal);

    private double Number(string column, double absent = double.NaN)
    {
        double value = double.NaN;
        _numbers.GetValueOrDefault(column)?.Read(new Span<double>(ref value));
        return double.IsFinite(value) ? value : absent;
    }
}

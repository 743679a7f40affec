using System.Buffers.Binary;
using System.Numerics;
using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Explorer.Embedding;
using Salr.ML.Rows;

namespace Salr.ML.Plots.Explorer;

/// <summary>The sampled rows as the page holds them: each one's place on the map, sample and values.</summary>
internal sealed class RowMap(ExplorerPart part, Workers workers)
{
    private const int Probes = 400;
    private const ushort Missing = ushort.MaxValue;
    private const ushort HighestCode = Missing - 1;

    /// <summary>With the features' values, those of other columns stay under this many, and the page under 10 MB.</summary>
    private const int MostValues = 3_000_000;

    /// <summary>A colour scale leaves out this share of the rows at each end.</summary>
    private const double Tail = 0.005;

    /// <summary>
    /// Values are kept to this many times a colour scale's length past its ends, so that a wild one costs no detail.
    /// </summary>
    private const float Reach = 8;

    public SampledRow[] Rows { get; } = part.MapRows();

    /// <summary>The rows in the model's working space.</summary>
    public PointSet Points()
    {
        var points = new PointSet(Rows[0].Place.Length, Rows.Length);
        points.Weights.AsSpan(0, Rows.Length).Fill(1);
        for (int row = 0; row < Rows.Length; row++)
        {
            float[] place = Rows[row].Place;
            for (int axis = 0; axis < place.Length; axis++)
            {
                points.Axes[axis][row] = place[axis];
            }
        }

        return points;
    }

    public MapData Embed()
    {
        PointSet points = Points();
        Vector2[] places = Tsne.Embed(points, part.Seed, workers);
        var test = new NeighbourTest(points, Probes, workers);
        Vector2 low = places.Aggregate(Vector2.Min);
        Vector2 size = places.Aggregate(Vector2.Max) - low;
        float side = Math.Max(size.X, size.Y);
        var samples = new byte[Rows.Length * sizeof(int)];
        for (int row = 0; row < Rows.Length; row++)
        {
            BinaryPrimitives.WriteInt32LittleEndian(samples.AsSpan(row * sizeof(int)), Rows[row].Sample);
        }

        return new MapData(
            Encode(Array.ConvertAll(places, place => place.X), low.X, side),
            Encode(Array.ConvertAll(places, place => place.Y), low.Y, side),
            samples,
            NeighbourTest.NeighbourCount,
            test.Kept(places),
            test.Kept(Tsne.PrincipalPlane(points)));
    }

    public FeatureData Feature(int feature)
    {
        ColumnScale scale = part.Features.Scales[feature];
        return Column(part.Features.Names[feature], Array.ConvertAll(Rows, row => row.Values[feature]), scale.Center, scale.Unit);
    }

    /// <summary>The first of the other columns that vary, as many as the page has room for.</summary>
    public FeatureData[] Others()
    {
        (string Name, float[] Values)[] varying = [.. part.OtherNames
            .Select((name, column) => (Name: name, Values: Array.ConvertAll(Rows, row => row.Others[column])))
            .Where(column => column.Values.Where(float.IsFinite).Distinct().Skip(1).Any())
            .Take((MostValues / Rows.Length) - part.Features.Count)];
        return workers.Map(varying.Length, column => Column(varying[column].Name, varying[column].Values, center: 0, unit: 1));
    }

    /// <summary>Each value as 16 bits, which span a length from a first value.</summary>
    private static byte[] Encode(float[] values, float first, float length)
    {
        var codes = new byte[values.Length * sizeof(ushort)];
        double scale = length > 0 ? HighestCode / (double)length : 0;
        for (int row = 0; row < values.Length; row++)
        {
            double code = float.IsNaN(values[row])
                ? Missing
                : Math.Clamp(Math.Round((values[row] - first) * scale), 0, HighestCode);
            BinaryPrimitives.WriteUInt16LittleEndian(codes.AsSpan(row * sizeof(ushort)), (ushort)code);
        }

        return codes;
    }

    /// <summary>Sorts some values, and gives those that are not NaN.</summary>
    private static Span<float> Sort(Span<float> values)
    {
        values.Sort();
        while (values is [float.NaN, ..])
        {
            values = values[1..];
        }

        return values;
    }

    /// <summary>A column whose values are given in units from a centre.</summary>
    private FeatureData Column(string name, float[] values, double center, double unit)
    {
        float[] copy = [.. values];
        float[] medians = LeafMedians(copy);
        Span<float> sorted = Sort(copy);
        int tail = (int)(Tail * sorted.Length);
        (float low, float high) = (Math.Min(sorted[tail], medians.Min()), Math.Max(sorted[^(tail + 1)], medians.Max()));
        (low, high) = high > low ? (low, high) : (sorted[0], sorted[^1]);
        float first = Math.Max(sorted[0], low - (Reach * (high - low)));
        float length = Math.Min(sorted[^1], high + (Reach * (high - low))) - first;
        return new FeatureData(
            Words.Printable(name),
            center + (low * unit),
            center + (high * unit),
            center + (first * unit),
            (length > 0 ? length : 1) * unit / HighestCode,
            Encode(values, first, length));
    }

    /// <summary>A scale must reach these, or it could leave out a whole rare leaf. Each leaf's values are left sorted.</summary>
    private float[] LeafMedians(float[] values)
    {
        List<float> medians = [];
        for (int start = 0, end = 1; end <= Rows.Length; end++)
        {
            if (end == Rows.Length || Rows[end].Leaf != Rows[start].Leaf)
            {
                Span<float> own = Sort(values.AsSpan(start..end));
                medians.AddRange(own.IsEmpty ? [] : [own[own.Length / 2]]);
                start = end;
            }
        }

        return [.. medians];
    }
}

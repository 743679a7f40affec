using System.Buffers.Binary;
using System.Numerics;
using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Explorer.Embedding;

namespace Salr.ML.Plots.Explorer;

/// <summary>The sampled rows as the page holds them: each one's place on the map, sample and values.</summary>
internal sealed class RowMap(ExplorerPart part, Workers workers)
{
    private const int Probes = 400;

    /// <summary>A colour scale leaves out this share of the rows at each end.</summary>
    private const double Tail = 0.005;

    /// <summary>Values are kept to this many times a colour scale's length past its ends, so that a wild one costs no detail.</summary>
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
        float[] values = Array.ConvertAll(Rows, row => row.Values[feature]);
        float[] sorted = [.. values];
        float[] medians = LeafMedians(sorted);
        Array.Sort(sorted);
        int tail = (int)(Tail * sorted.Length);
        (float low, float high) = (Math.Min(sorted[tail], medians.Min()), Math.Max(sorted[^(tail + 1)], medians.Max()));
        (low, high) = high > low ? (low, high) : (sorted[0], sorted[^1]);
        float first = Math.Max(sorted[0], low - (Reach * (high - low)));
        float length = Math.Min(sorted[^1], high + (Reach * (high - low))) - first;
        ShownFeatures shown = part.Features;
        return new FeatureData(
            Words.Printable(shown.Names[feature]),
            shown.FromUnits(feature, low),
            shown.FromUnits(feature, high),
            shown.FromUnits(feature, first),
            (length > 0 ? length : 1) * shown.Scales[feature].Unit / ushort.MaxValue,
            Encode(values, first, length));
    }

    /// <summary>Each value as 16 bits, which span a length from a first value.</summary>
    private static byte[] Encode(float[] values, float first, float length)
    {
        var codes = new byte[values.Length * sizeof(ushort)];
        float scale = length > 0 ? ushort.MaxValue / length : 0;
        for (int row = 0; row < values.Length; row++)
        {
            float code = Math.Clamp(MathF.Round((values[row] - first) * scale), 0, ushort.MaxValue);
            BinaryPrimitives.WriteUInt16LittleEndian(codes.AsSpan(row * sizeof(ushort)), (ushort)code);
        }

        return codes;
    }

    /// <summary>A scale must reach these, or it could leave out a whole rare leaf. Each leaf's values are left sorted.</summary>
    private float[] LeafMedians(float[] values)
    {
        List<float> medians = [];
        for (int start = 0, end = 1; end <= Rows.Length; end++)
        {
            if (end == Rows.Length || Rows[end].Leaf != Rows[start].Leaf)
            {
                Array.Sort(values, start, end - start);
                medians.Add(values[(start + end) / 2]);
                start = end;
            }
        }

        return [.. medians];
    }
}

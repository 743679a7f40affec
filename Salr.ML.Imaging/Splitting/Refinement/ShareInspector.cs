using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Salr.ML.Imaging;

/// <summary>Measures the flaws of a clump's shares, one at a time. Changing a measure calls for refitting the weights.</summary>
internal sealed class ShareInspector(ClumpSamples samples, float typicalRadius, float[] weights)
{
    public static readonly int FlawCount = Enum.GetValues<Flaw>().Length;

    /// <summary>How far, in cells, a clean digital outline strays from the true one.</summary>
    private const float PixelNoise = 0.15f;

    /// <summary>Sizes further than this from the typical one, as a logarithm, tell no more: kinds of cell can be mixed.</summary>
    private const float FarthestSize = 1;

    /// <summary>The largest radius, in the clump's scale, by which a misfit is excused.</summary>
    private const float LargestUnit = 1.3f;

    /// <summary>How little concavity at a cut's ends halves the doubt about it.</summary>
    private const float TellingNotch = 0.0025f;

    /// <summary>With this share of its rim on the image's edge, a nucleus's size and shape say nothing.</summary>
    private const float BlindingEdge = 0.35f;

    /// <summary>The logarithms of the sizes between which a notch comes to count in full.</summary>
    private const float NotchIgnoredAt = -0.2f;
    private const float NotchHeededAt = 0.4f;

    /// <summary>The most that a clump can fall short of two nuclei, as a logarithm, so that small kinds are still cut.</summary>
    private const float GreatestShortfall = 0.8f;

    /// <summary>
    /// The least thickness, in the clump's scale, by which sprawl is counted. Slivers would sprawl without bound.
    /// </summary>
    private const float LeastThickness = 0.8f;

    private readonly int[] _innerMarks = new int[samples.Inner.Length];
    private readonly int[] _outlineMarks = new int[samples.Outline.Length];
    private int _mark;
    private float[] _flaws = [];

    private ref float this[Flaw flaw] => ref _flaws[(int)flaw];

    public ScoredShare Inspect(Share share)
    {
        _flaws = new float[FlawCount];
        _mark++;
        Mark(share.Inner, _innerMarks);
        Mark(share.Outline, _outlineMarks);
        float radius = (float)Ball.Radius(share.Inner.Length * samples.PointVolume, samples.Dimensions);
        var across = new List<int>();
        float cut = InspectBody(share, radius, across);
        InspectFit(share, radius);
        InspectNotches(share, cut);
        InspectSize(share, radius, cut);
        this[Flaw.Exists] = 1;
        return new ScoredShare(share, _flaws, TensorPrimitives.Dot(_flaws, weights), across);
    }

    private static float Square(float value) => value * value;

    private float Surface(float radius) => (float)Ball.Surface(radius, samples.Dimensions);

    private void Mark(int[] points, int[] marks)
    {
        foreach (int point in points)
        {
            marks[point] = _mark;
        }
    }

    /// <summary>Collects the points across the share's cuts, and returns the cuts' share of its rim.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float InspectBody(Share share, float radius, List<int> across)
    {
        (InnerPoint[] points, int[] links, int[] marks, int mark) = (samples.Inner, samples.Neighbors, _innerMarks, _mark);
        int sides = 2 * samples.Dimensions;
        Span<float> faces = [0, 0, 0];
        float deepest = 0;
        float deepestCut = 0;
        int atEdge = 0;
        foreach (int point in share.Inner)
        {
            float depth = points[point].Depth;
            deepest = float.MaxNative(deepest, depth);
            atEdge += points[point].AtEdge ? 1 : 0;
            ReadOnlySpan<int> neighbors = links.AsSpan(point * sides, sides);
            for (int side = 0; side < neighbors.Length; side++)
            {
                if (marks[neighbors[side]] != mark)
                {
                    across.Add(neighbors[side]);
                    faces[side / 2]++;
                    deepestCut = float.MaxNative(deepestCut, (depth + points[neighbors[side]].Depth) / 2);
                }
            }
        }

        float perRim = samples.PointVolume / Surface(radius);
        float inscribed = MathF.Pow(radius / Math.Max(deepest, LeastThickness * samples.Scale), samples.Dimensions);
        this[Flaw.Neck] = Square(Square(Math.Min(1, deepestCut / deepest)));
        this[Flaw.Edge] = Math.Min(1, atEdge * perRim / samples.Pitch.X / BlindingEdge);
        this[Flaw.Thin] = atEdge > 0 ? 0 : Math.Max(0, 1 - (deepest / radius));
        this[Flaw.Sprawl] = Math.Max(0, inscribed - (2 * samples.Dimensions));
        return (new Vector3(faces) / samples.Pitch).Length() * perRim;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InspectFit(Share share, float radius)
    {
        Ellipsoid shape = share.Shape;
        float misfit = 0;
        foreach (int point in share.Outline)
        {
            ref readonly OutlinePoint outline = ref samples.Outline[point];
            Vector3 offset = outline.Position - shape.Center;
            Vector3 slope = shape.Form * offset;
            float level = MathF.Sqrt(float.MaxNative(0, Vector3.Dot(offset, slope)));
            float distance = Math.Abs(level - 1) * level / (slope.Length() + 1e-9f);
            misfit += outline.Extent * float.MaxNative(0, distance - (PixelNoise * samples.CellSize));
        }

        // A share of many nuclei is measured in nuclei, or it would cost no more than one bad nucleus does.
        float unit = Math.Min(radius, LargestUnit * samples.Scale);
        float whole = 1 - this[Flaw.Edge];
        this[Flaw.Misfit] = misfit / (unit * Surface(unit));
        this[Flaw.RootMisfit] = MathF.Sqrt(this[Flaw.Misfit]);
        this[Flaw.Elongation] = whole * share.Body.Elongation;
        this[Flaw.Hollow] = Math.Max(0, (share.Body.Radius / radius) - 1);
        this[Flaw.Hidden] = whole * Math.Max(0, 1 - (radius / shape.Radius));
    }

    private void InspectNotches(Share share, float cut)
    {
        float perRim = 1 / Surface(samples.Scale);
        float explained = 0;
        Vector3 facing = Vector3.Zero;
        foreach (int point in share.Outline)
        {
            if (samples.Notches[point] is { } notch)
            {
                ref readonly OutlinePoint outline = ref samples.Outline[point];
                float unexplained = outline.Concavity * Square(DistanceToCut(notch));
                float support = outline.Extent * perRim * (outline.Concavity - unexplained);
                explained += support;
                facing += support * outline.Normal;
                this[Flaw.Notches] += outline.Extent * perRim * unexplained;
                this[Flaw.DeepestNotch] = Math.Max(this[Flaw.DeepestNotch], unexplained);
            }
        }

        this[Flaw.CutWithoutNotch] = cut / (1 + (explained / TellingNotch));

        // The normals of notches that face each other cancel, and those of a bean's one dent do not.
        this[Flaw.CutWithoutPair] = cut / (1 + (Math.Max(0, explained - facing.Length()) / TellingNotch));
    }

    /// <summary>How far the nearest outline of another share is, from 0 to 1 at the limit of the notch's reach.</summary>
    private float DistanceToCut(Notch notch)
    {
        for (int i = 0; i < notch.Around.Length; i++)
        {
            if (_outlineMarks[notch.Around[i]] != _mark)
            {
                return notch.Distances[i];
            }
        }

        return 1;
    }

    private void InspectSize(Share share, float radius, float cut)
    {
        float size = Math.Clamp(MathF.Log(radius / typicalRadius), -FarthestSize, FarthestSize);
        float withUnseen = Math.Max(radius, share.Shape.Radius * this[Flaw.Edge]);
        this[Flaw.Large] = Square(Math.Max(0, size));
        this[Flaw.NeckOfSmall] = this[Flaw.Neck] * (1 - this[Flaw.Edge]) * Math.Max(0, -size);
        this[Flaw.NotchInLarge] = this[Flaw.DeepestNotch] * (Math.Clamp(size, NotchIgnoredAt, NotchHeededAt) - NotchIgnoredAt);
        this[Flaw.SmallForClump] = Square(Math.Clamp(MathF.Log(withUnseen / samples.Scale), -2 * FarthestSize, 0));
        this[Flaw.Tiny] = Square(Math.Min(2, 2 * samples.CellSize / radius));

        double nuclei = samples.Inner.Length * samples.PointVolume / Ball.Volume(typicalRadius, samples.Dimensions);
        float shortfall = Math.Clamp((float)Math.Log(2 / nuclei), 0, GreatestShortfall);
        float part = (float)share.Inner.Length / samples.Inner.Length;
        this[Flaw.DividesSmall] = part < 1 ? part * shortfall : 0;
        this[Flaw.CutInSmall] = cut * shortfall;
    }
}

using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>Measures the flaws of shares.</summary>
internal sealed class ShareInspector(ClumpSamples samples, float typicalRadius, float[] weights)
{
    public static readonly int FlawCount = Enum.GetValues<Flaw>().Length;

    /// <summary>How far, in cells, a clean digital outline strays from the true one.</summary>
    private const float PixelNoise = 0.15f;

    /// <summary>Sizes further than this from the typical one, as a logarithm, are no more telling: kinds of cell can be mixed.</summary>
    private const float FarthestSize = 1f;

    /// <summary>The largest radius, in the clump's scale, by which a misfit is excused.</summary>
    private const float LargestUnit = 1.3f;

    /// <summary>How little concavity at a cut's ends halves the doubt about it.</summary>
    private const float TellingNotch = 0.0025f;

    private readonly int[] _innerMarks = new int[samples.Inner.Length];
    private readonly int[] _outlineMarks = new int[samples.Outline.Length];
    private int _mark;

    public Verdict Inspect(Share share)
    {
        _mark++;
        foreach (int point in share.Inner)
        {
            _innerMarks[point] = _mark;
        }

        foreach (int point in share.Outline)
        {
            _outlineMarks[point] = _mark;
        }

        var flaws = new float[FlawCount];
        float radius = (float)Ball.Radius(share.Inner.Length * samples.PointVolume, samples.Dimensions);
        List<int> across = InspectCuts(share, radius, flaws);
        InspectFit(share, radius, flaws);
        InspectNotches(share, flaws);
        InspectSize(share, radius, flaws);
        return new Verdict(share, flaws, System.Numerics.Tensors.TensorPrimitives.Dot(flaws, weights), across);
    }

    private static float Square(float value) => value * value;

    private List<int> InspectCuts(Share share, float radius, float[] flaws)
    {
        var across = new List<int>();
        int sides = 2 * samples.Dimensions;
        Span<float> faces = [0, 0, 0];
        float deepest = 0;
        float deepestCut = 0;
        int atEdge = 0;
        foreach (int point in share.Inner)
        {
            ref readonly InnerPoint inner = ref samples.Inner[point];
            deepest = inner.Depth > deepest ? inner.Depth : deepest;
            atEdge += inner.AtEdge ? 1 : 0;
            ReadOnlySpan<int> neighbors = samples.Neighbors.AsSpan(point * sides, sides);
            for (int side = 0; side < neighbors.Length; side++)
            {
                if (_innerMarks[neighbors[side]] != _mark)
                {
                    ref readonly InnerPoint other = ref samples.Inner[neighbors[side]];
                    float depth = (inner.Depth + other.Depth) / 2;
                    across.Add(neighbors[side]);
                    faces[side / 2]++;
                    deepestCut = Math.Max(deepestCut, depth);
                }
            }
        }

        float surface = (float)Ball.Surface(radius, samples.Dimensions);
        float cut = (new Vector3(faces) / samples.Pitch).Length() * samples.PointVolume / surface;
        flaws[(int)Flaw.Cut] = cut;
        flaws[(int)Flaw.Neck] = Square(Square(Math.Min(1, deepestCut / deepest)));
        flaws[(int)Flaw.Edge] = Math.Min(1, 5 * atEdge * samples.PointVolume / samples.Pitch.X / surface);
        flaws[(int)Flaw.Thin] = atEdge > 0 ? 0 : Math.Max(0, 1 - (deepest / radius));

        return across;
    }

    private void InspectFit(Share share, float radius, float[] flaws)
    {
        Ellipsoid shape = share.Shape;

        // A share of many nuclei is measured in nuclei, or it would cost no more than one bad nucleus does.
        float unit = Math.Min(radius, LargestUnit * samples.Scale);
        float misfit = 0;
        float turn = 0;
        foreach (int point in share.Outline)
        {
            ref readonly OutlinePoint outline = ref samples.Outline[point];
            Vector3 offset = outline.Position - shape.Center;
            Vector3 slope = shape.Form * offset;
            float level = MathF.Sqrt(Math.Max(0, Vector3.Dot(offset, slope)));
            float steepness = slope.Length() + 1e-9f;
            float distance = Math.Abs(level - 1) * level / steepness;
            misfit += outline.Extent * Math.Max(0, distance - (PixelNoise * samples.CellSize));
            turn += outline.Extent * Math.Max(0, 1 - (Vector3.Dot(outline.Normal, slope) / steepness));
        }

        float surface = (float)Ball.Surface(unit, samples.Dimensions);
        flaws[(int)Flaw.Misfit] = misfit / (unit * surface);
        flaws[(int)Flaw.RootMisfit] = MathF.Sqrt(flaws[(int)Flaw.Misfit]);
        flaws[(int)Flaw.Turn] = turn / surface;
    }

    private void InspectNotches(Share share, float[] flaws)
    {
        float total = 0;
        float deepest = 0;
        float explained = 0;
        Vector3 facing = Vector3.Zero;
        foreach (int point in share.Outline)
        {
            if (samples.Notches[point] is { } notch)
            {
                ref readonly OutlinePoint outline = ref samples.Outline[point];
                float distance = DistanceToCut(notch);
                float unexplained = outline.Concavity * distance * distance;
                total += outline.Extent * unexplained;
                explained += outline.Extent * (outline.Concavity - unexplained);
                facing += outline.Extent * (outline.Concavity - unexplained) * outline.Normal;
                deepest = Math.Max(deepest, unexplained);
            }
        }

        float surface = (float)Ball.Surface(samples.Scale, samples.Dimensions);
        flaws[(int)Flaw.Notches] = total / surface;
        flaws[(int)Flaw.DeepestNotch] = deepest;
        flaws[(int)Flaw.CutWithoutNotch] = flaws[(int)Flaw.Cut] / (1 + (explained / surface / TellingNotch));

        // The normals of notches that face each other cancel, and those of a bean's one dent do not.
        flaws[(int)Flaw.CutWithoutPair] = flaws[(int)Flaw.Cut] / (1 + (Math.Max(0, explained - facing.Length()) / surface / TellingNotch));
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

    private void InspectSize(Share share, float radius, float[] flaws)
    {
        float whole = 1 - flaws[(int)Flaw.Edge];
        float size = Math.Clamp(MathF.Log(radius / typicalRadius), -FarthestSize, FarthestSize);
        float seen = Math.Clamp(MathF.Log(Math.Max(radius, share.Shape.Radius * flaws[(int)Flaw.Edge]) / samples.Scale), -2 * FarthestSize, 0);
        flaws[(int)Flaw.Exists] = 1;
        flaws[(int)Flaw.Small] = whole * Square(Math.Min(0, size));
        flaws[(int)Flaw.CutOfSmall] = flaws[(int)Flaw.Cut] * whole * Math.Max(0, -size);
        flaws[(int)Flaw.NeckOfSmall] = flaws[(int)Flaw.Neck] * whole * Math.Max(0, -size);
        flaws[(int)Flaw.Large] = Square(Math.Max(0, size));
        flaws[(int)Flaw.NotchInLarge] = flaws[(int)Flaw.DeepestNotch] * Math.Clamp(size + 0.2f, 0, 0.6f);
        float part = share.Inner.Length == samples.Inner.Length ? 0 : (float)share.Inner.Length / samples.Inner.Length;
        float shortfall = Math.Clamp(MathF.Log(2 * (float)Ball.Volume(typicalRadius, samples.Dimensions) / (samples.Inner.Length * samples.PointVolume)), 0, 0.8f);
        flaws[(int)Flaw.Divides] = part;
        flaws[(int)Flaw.DividesSmall] = part * shortfall;
        flaws[(int)Flaw.CutInSmall] = flaws[(int)Flaw.Cut] * shortfall;
        flaws[(int)Flaw.SmallForClump] = Square(seen);
        flaws[(int)Flaw.Tiny] = Square(Math.Min(2, 2 * samples.CellSize / radius));
        flaws[(int)Flaw.Elongation] = whole * share.Body.Elongation;
        flaws[(int)Flaw.Hollow] = Math.Max(0, (share.Body.Radius / radius) - 1);
        flaws[(int)Flaw.Hidden] = whole * Math.Max(0, 1 - (radius / share.Shape.Radius));
    }
}

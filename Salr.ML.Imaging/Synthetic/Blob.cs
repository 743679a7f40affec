using Salr.ML.Imaging.Filters;
using Vector2 = System.Numerics.Vector2;

namespace Salr.ML.Imaging.Synthetic;

/// <summary>An ellipse that may be bent and wavy: the outline of a nucleus, a cell, a spot or a speck.</summary>
/// <param name="Center">In pixels.</param>
/// <param name="Radius">Of the disc that is as large.</param>
/// <param name="Aspect">The long axis over the short one.</param>
/// <param name="Angle">Of the long axis.</param>
internal sealed record Blob(Vector2 Center, double Radius, double Aspect = 1, double Angle = 0)
{
    private readonly Vector2 _axis = new((float)Math.Cos(Angle), (float)Math.Sin(Angle));
    private readonly Vector2 _halfAxes = (float)Radius * new Vector2((float)Math.Sqrt(Aspect), (float)(1 / Math.Sqrt(Aspect)));

    /// <summary>How far the ends curl to one side, in half-widths.</summary>
    public float Bend { get; init; }

    /// <summary>The cosine and sine heights of the outline's waves, from two to a turn upwards.</summary>
    public Vector2[] Waves { get; init; } = [];

    /// <summary>No part lies further than this from the centre.</summary>
    public float Reach => _halfAxes.X * (1 + (0.3f * Math.Abs(Bend)) + (0.7f * Waves.Sum(wave => wave.Length())));

    public static Vector2[] RandomWaves(SeededRandom random, double height) =>
    [
        .. Enumerable.Range(2, 5).Select(lobes => (float)(height * Math.Min(1, 3.0 / lobes))
            * new Vector2((float)random.Between(-1.5, 1.5), (float)random.Between(-1.5, 1.5))),
    ];

    /// <summary>A point's distance from the centre, in units that make the outline 1.</summary>
    public float Level(Vector2 point)
    {
        Vector2 offset = point - Center;
        Vector2 local = new Vector2(Vector2.Dot(offset, _axis), Vector2.Cross(_axis, offset)) / _halfAxes;
        local.Y -= Bend * ((local.X * local.X) - 0.3f);
        float distance = local.Length() + 1e-6f;
        Vector2 direction = local / distance;
        Vector2 turned = direction;
        float outline = 1;
        foreach (Vector2 wave in Waves)
        {
            turned = new Vector2(
                (turned.X * direction.X) - (turned.Y * direction.Y), (turned.X * direction.Y) + (turned.Y * direction.X));
            outline += Vector2.Dot(wave, turned);
        }

        return distance / Math.Max(0.3f, outline);
    }

    /// <summary>The share of a pixel at that level that lies inside, with an edge that is so many pixels wide.</summary>
    public float Cover(float level, float edge = 1) => Math.Clamp(0.5f + ((1 - level) * (float)Radius / edge), 0, 1);

    /// <summary>A random point whose level in the plain ellipse is under the given one.</summary>
    public Vector2 PointInside(SeededRandom random, double level)
    {
        (float sin, float cos) = MathF.SinCos((float)random.Between(0, Math.Tau));
        Vector2 local = (float)(level * Math.Sqrt(random.NextDouble())) * new Vector2(cos, sin) * _halfAxes;
        return Center + (local.X * _axis) + (local.Y * new Vector2(-_axis.Y, _axis.X));
    }

    /// <summary>Calls back with the index and the level of each pixel that is inside or within a margin, in pixels.</summary>
    public void Visit(Extent extent, float margin, Action<int, float> visit)
    {
        float reach = Reach + margin;
        float limit = 1 + (margin / (float)Radius);
        for (int y = (int)Math.Max(0, Center.Y - reach); y < Math.Min(extent.Height, Center.Y + reach); y++)
        {
            for (int x = (int)Math.Max(0, Center.X - reach); x < Math.Min(extent.Width, Center.X + reach); x++)
            {
                float level = Level(new Vector2(x, y));
                if (level < limit)
                {
                    visit((y * extent.Width) + x, level);
                }
            }
        }
    }

    /// <summary>Adds light of one height, with an edge that is so many pixels wide.</summary>
    public void AddTo(Plane light, double height, float edge = 1) =>
        Visit(light.Extent, edge / 2, (i, level) => light.Values[i] += (float)height * Cover(level, edge));
}

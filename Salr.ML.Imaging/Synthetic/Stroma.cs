using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Synthetic;

/// <summary>The tissue between nuclei: sheets with lumens, that are mottled, fibrous or full of vacuoles.</summary>
internal static class Stroma
{
    /// <summary>A level from 0 to about 1 for each pixel.</summary>
    public static Plane Draw(Extent extent, double radius, SeededRandom random)
    {
        Plane level = Pattern(extent, radius * random.Factor(0.8, 6), random.Between(0, 2), random);
        for (int layers = random.Next(3); layers > 0; layers--)
        {
            double grain = radius * random.Factor(0.15, 1);
            Plane pattern = Pattern(extent, grain, random.Between(-0.6, 1.2), random);
            pattern = random.Chance(0.5) ? Swirled(pattern, radius, random) : pattern;
            float depth = (float)random.Between(0.2, 0.9);
            for (int i = 0; i < level.Values.Length; i++)
            {
                level.Values[i] *= 1 - (depth * (1 - pattern.Values[i]));
            }
        }

        return level;
    }

    /// <summary>Patches or a mesh, of 0 and 1, with soft or crisp edges. The more is filled, the more of it is 1.</summary>
    private static Plane Pattern(Extent extent, double grain, double filled, SeededRandom random)
    {
        Plane pattern = random.Texture(extent, grain);
        float crispness = (float)random.Factor(0.3, 6);
        bool isMesh = random.Chance(0.25);
        foreach (ref float value in pattern.Values.AsSpan())
        {
            float height = (isMesh ? 0.5f - Math.Abs(value) : value) + (float)filled;
            value = Math.Clamp(0.5f + (crispness * height), 0, 1);
        }

        return pattern;
    }

    /// <summary>Drags a pattern out into fibres, along a direction that turns slowly.</summary>
    private static Plane Swirled(Plane pattern, double radius, SeededRandom random)
    {
        (int width, int height, _) = pattern.Extent;
        float[] bend = random.Texture(pattern.Extent, 5 * radius).Values;
        (float sin, float cos) = MathF.SinCos((float)random.Between(0, Math.PI));
        float stretch = (float)random.Factor(2, 6);
        var swirled = new Plane(pattern.Extent);
        for (int i = 0; i < bend.Length; i++)
        {
            (float x, float y) = ((i % width) - (width / 2f), (i / width) - (height / 2f));
            float along = ((x * cos) + (y * sin)) / stretch;
            float across = (y * cos) - (x * sin) + (1.5f * (float)radius * bend[i]);
            int row = (int)Math.Abs(across + (height / 2f)) % height;
            swirled.Values[i] = pattern.Row(row)[(int)Math.Abs(along + (width / 2f)) % width];
        }

        return swirled;
    }
}

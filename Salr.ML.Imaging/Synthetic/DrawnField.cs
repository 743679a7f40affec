using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;
using Vector2 = System.Numerics.Vector2;

namespace Salr.ML.Imaging.Synthetic;

/// <summary>A made-up field as a camera records it, in units of a typical nucleus's brightness, with its true labels.</summary>
internal sealed record DrawnField(Plane Light, int[] Labels, int Count)
{
    /// <summary>Each part of a scene has its own random numbers, so that adding one changes no other.</summary>
    private enum Part
    {
        Places,
        Chromatin,
        Cytoplasm,
        Haze,
        Debris,
        Fibres,
        Optics,
        Noise,
        HotPixels,
        MissingTile,
    }

    public static DrawnField Draw(SyntheticNucleiOptions options)
    {
        SeededRandom For(Part part) => new(options.Seed, (int)part);

        DrawnNucleus[] nuclei = new Placement(options, For(Part.Places)).Place();
        var chromatin = new Chromatin(options, nuclei);
        int[] labels = chromatin.Labels;
        Plane light = chromatin.Paint(For(Part.Chromatin));
        var clutter = new Clutter(options, light);
        clutter.AddCytoplasm(nuclei, labels, For(Part.Cytoplasm));
        clutter.AddHaze(labels, For(Part.Haze));
        clutter.AddDebris(nuclei, For(Part.Debris));
        clutter.AddFibres(For(Part.Fibres));

        light = ThroughOptics(light, options, For(Part.Optics));
        AddPhotonNoise(light, options.Photons, For(Part.Noise));
        AddHotPixels(light, options.HotPixels, For(Part.HotPixels));
        if (options.MissingTile)
        {
            BlankCorner(light, labels, For(Part.MissingTile));
        }

        return new DrawnField(light, labels, Renumber(labels, nuclei.Length));
    }

    private static Plane ThroughOptics(Plane stain, SyntheticNucleiOptions options, SeededRandom random)
    {
        Extent extent = stain.Extent;
        Plane light = Gaussian.Blur(stain, options.Blur * options.Radius, VoxelSpacing.Cubic);
        double spread = options.Radius * random.Factor(0.3, 1.2);
        var cells = new Resampling(spread / 2, spread / 2);
        Plane glow = cells.Restore(Gaussian.Blur(cells.Apply(stain), 2, VoxelSpacing.Cubic), extent);
        TensorPrimitives.MultiplyAdd(glow.Values, (float)options.Specimen.Glow, light.Values, light.Values);

        var size = new Vector2(extent.Width, extent.Height);
        var axis = new Vector2((float)random.Between(0.2, 0.8), (float)random.Between(0.2, 0.8));
        float loss = (float)options.Vignetting / Vector2.Max(axis, Vector2.One - axis).LengthSquared();
        for (int y = 0, i = 0; y < extent.Height; y++)
        {
            for (int x = 0; x < extent.Width; x++, i++)
            {
                float lamp = Math.Max(0, 1 - (loss * Vector2.DistanceSquared(new Vector2(x, y) / size, axis)));
                light.Values[i] = lamp * (light.Values[i] + (float)options.Specimen.Background);
            }
        }

        return light;
    }

    private static void AddPhotonNoise(Plane light, double photons, SeededRandom random)
    {
        float[] noise = random.WhiteNoise(light.Extent).Values;
        for (int i = 0; i < noise.Length; i++)
        {
            light.Values[i] += MathF.Sqrt(Math.Max(0, light.Values[i]) / (float)photons) * noise[i];
        }
    }

    private static void AddHotPixels(Plane light, double share, SeededRandom random)
    {
        for (int left = (int)(share * light.Values.Length); left > 0; left--)
        {
            light.Values[random.Next(light.Values.Length)] += (float)random.Factor(1, 30);
        }
    }

    private static void BlankCorner(Plane light, int[] labels, SeededRandom random)
    {
        int width = (int)(light.Extent.Width * random.Between(0.25, 0.55));
        int height = (int)(light.Extent.Height * random.Between(0.25, 0.55));
        for (int y = 0; y < height; y++)
        {
            light.Row(y)[..width].Clear();
            labels.AsSpan(y * light.Extent.Width, width).Clear();
        }
    }

    /// <summary>Closes the gaps that nuclei with no pixel leave among the labels, and counts the rest.</summary>
    private static int Renumber(int[] labels, int placed)
    {
        var numbers = new int[placed + 1];
        int count = 0;
        foreach (ref int label in labels.AsSpan())
        {
            if (label != 0 && numbers[label] == 0)
            {
                numbers[label] = ++count;
            }

            label = numbers[label];
        }

        return count;
    }
}

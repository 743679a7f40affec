using System.Numerics.Tensors;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Foreground.Network;
using Salr.ML.Imaging.Synthetic;

namespace Salr.ML.Benchmarks.Images.Training;

/// <summary>A generated field on the network's grid, and the right reading of it.</summary>
/// <param name="Heights">What the network is shown.</param>
/// <param name="Contrast">The height of its typical nucleus.</param>
/// <param name="Stain">What it imitates.</param>
/// <param name="Truth">The right answers, as shares.</param>
/// <param name="Weights">How much each answer counts.</param>
internal sealed record Example(Plane Heights, float Contrast, Stain Stain, Reading Truth, Reading Weights)
{
    private const int Side = 112;

    public static Example Draw(SeededRandom random)
    {
        // The network must also know a field that is too near, too far or inverted, since that is how the size is found.
        double kind = random.NextDouble();
        double size =
            kind < 0.11 ? random.Factor(1.5, 7) : kind < 0.2 ? random.Factor(0.2, 0.65) : Math.Exp(0.17 * random.NextGaussian());
        bool isInverted = kind > 0.965;
        double step = size is > 1.5 or < 0.65 ? 1 : random.Chance(0.2) ? random.Between(0.5, 1) : random.Between(1, 1.7);
        int Length() => (int)((Side - random.Next(NucleusNetwork.Period)) * step);
        SyntheticNucleiOptions options =
            RandomScenes.Draw(random, Length(), Length(), size * step * NucleusNetwork.WorkingRadius);
        options = kind is > 0.945 and < 0.965 ? options with { Coverage = 0 } : options;

        var field = DrawnField.Draw(options);
        var grid = new Resampling(step, step);
        Plane heights = NucleusNetwork.Heights(grid.Apply(Morphology.Despeckle(Record(field.Light, isInverted, random))));
        var truth = new TrueReading(field, options.Radius);
        Plane inside = grid.Apply(truth.Inside);
        Plane weights = grid.Apply(truth.Weights);
        float outlined = size is > 0.58 and < 1.75 && !isInverted ? 1 : 0;
        float rightSize = isInverted ? 0 : (float)Math.Clamp((0.65 - Math.Abs(Math.Log(size))) / 0.3, 0, 1);
        return new Example(
            heights,
            ContrastOf(heights, inside, random),
            options.Specimen.IsCounterstained ? Stain.HaematoxylinEosin : Stain.Fluorescence,
            new Reading(inside, grid.Apply(truth.Depth), Scaled(inside, rightSize)),
            new Reading(Scaled(weights, outlined), Scaled(weights, 1.5f * outlined), Scaled(inside, 0.3f, 0.25f)));
    }

    /// <summary>The same field turned or mirrored in one of eight ways, with its contrast misjudged as a survey may.</summary>
    public Example Varied(SeededRandom random)
    {
        int way = random.Next(8);
        Reading Turn(Reading reading) =>
            new(Turned(reading.Inside, way), Turned(reading.Depth, way), Turned(reading.RightSize, way));
        double error = Stain == Stain.Fluorescence && random.Chance(0.22)
            ? random.Factor(0.2, 6)
            : Math.Exp(0.2 * random.NextGaussian());
        return new Example(Turned(Heights, way), Contrast * (float)error, Stain, Turn(Truth), Turn(Weights));
    }

    /// <summary>What cameras and export dialogs do to a picture: gamma, clipping at both ends, and few grey levels.</summary>
    private static Plane Record(Plane light, bool isInverted, SeededRandom random)
    {
        float[] values = light.Values;
        float[] sorted = [.. values.Where((_, i) => i % 23 == 0).Order()];
        float black = random.Chance(0.12) ? sorted[(int)(sorted.Length * random.Between(0.02, 0.3))] : sorted[0];
        float white = random.Chance(0.2)
            ? Math.Max(black + 0.7f, sorted[(int)(sorted.Length * random.Between(0.88, 1))])
            : float.MaxValue;
        TensorPrimitives.Clamp(values, black, white, values);
        TensorPrimitives.Subtract(values, black, values);
        if (random.Chance(0.15))
        {
            TensorPrimitives.Add(values, 0.05f, values);
            TensorPrimitives.Pow(values, (float)random.Factor(0.55, 1.3), values);
        }

        if (random.Chance(0.1))
        {
            TensorPrimitives.Multiply(values, (float)random.Factor(6, 40), values);
            TensorPrimitives.Round(values, values);
        }

        return isInverted ? Scaled(light, -1) : light;
    }

    /// <summary>The median height in the nuclei; in an empty field, that of whatever stands out most.</summary>
    private static float ContrastOf(Plane heights, Plane inside, SeededRandom random)
    {
        float[] within = [.. heights.Values.Where((_, i) => i % 3 == 0 && inside.Values[i] > 0.5f).Order()];
        float contrast = within.Length > 0
            ? within[within.Length / 2]
            : TensorPrimitives.Max<float>(heights.Values) * (float)random.Between(0.4, 1);
        return Math.Max(0.05f, contrast);
    }

    private static Plane Scaled(Plane plane, float factor, float offset = 0)
    {
        var scaled = new Plane(plane.Extent);
        TensorPrimitives.Multiply(plane.Values, factor, scaled.Values);
        TensorPrimitives.Add(scaled.Values, offset, scaled.Values);
        return scaled;
    }

    private static Plane Turned(Plane plane, int way)
    {
        (int width, int height, _) = plane.Extent;
        bool transposes = (way & 4) != 0;
        var turned = new Plane(transposes ? new Extent(height, width) : plane.Extent);
        for (int y = 0; y < height; y++)
        {
            ReadOnlySpan<float> row = plane.Row((way & 2) != 0 ? height - 1 - y : y);
            for (int x = 0; x < width; x++)
            {
                turned.Values[transposes ? (x * height) + y : (y * width) + x] = row[(way & 1) != 0 ? width - 1 - x : x];
            }
        }

        return turned;
    }
}

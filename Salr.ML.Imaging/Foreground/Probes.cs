using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>What a sparse grid of pixels tells of a 2-D image's noise and background.</summary>
/// <param name="Noise">The standard deviation of the noise.</param>
/// <param name="Levels">The values at the probes that are not on flat ground.</param>
/// <param name="Lowest">The image's least value.</param>
/// <param name="Blank">The number of probes on flat ground of that value.</param>
internal sealed record Probes(float Noise, float[] Levels, float Lowest, int Blank)
{
    private const int Wanted = 1024;

    public static Probes Of(Plane plane)
    {
        (int width, int height, _) = plane.Extent;
        float[] values = plane.Values;
        float lowest = TensorPrimitives.Min<float>(values);
        float highest = TensorPrimitives.Max<float>(values);
        List<float> bends = [];
        List<float> levels = [];
        int blank = 0;
        int step = Math.Max(1, (int)Math.Sqrt((double)width * height / Wanted));
        for (int y = 1; y < height - 1; y += step)
        {
            for (int i = (y * width) + 1; i < ((y + 1) * width) - 1; i += step)
            {
                // Flat ground says nothing of the noise, except at the top: in a drawn image, all else is edge.
                float value = values[i];
                bool isFlat = values[i - 1] == value && values[i + 1] == value && values[i - width] == value
                    && values[i + width] == value;
                if (!isFlat || value == highest)
                {
                    bends.Add(Math.Abs(Bend(i - width) - (2 * Bend(i)) + Bend(i + width)));
                    levels.Add(value);
                }
                else if (value == lowest)
                {
                    blank++;
                }
            }
        }

        // This mixed second difference is blind to slopes and straight edges, and its weights have length 6. Its lower
        // third is the background's even in a crowded image, and a third of a normal distribution is within 0.43 deviations.
        bends.Sort();
        return new Probes(bends.ElementAtOrDefault(bends.Count / 3) / (6 * 0.43f), [.. levels], lowest, blank);

        float Bend(int i) => values[i - 1] - (2 * values[i]) + values[i + 1];
    }
}

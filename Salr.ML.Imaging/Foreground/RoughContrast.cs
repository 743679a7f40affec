using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>First guesses at the height of a typical nucleus, before any has been found. Null where all is flat.</summary>
internal static class RoughContrast
{
    private const int Probes = 2048;

    /// <summary>The median of what stands out.</summary>
    public static float? OfBrightest(Plane[] windows) => MedianStandingOut(SortedSample(windows));

    /// <summary>The median of what stands out once the brightest things are left aside.</summary>
    public static float? OfTheRest(Plane[] windows)
    {
        List<float> sample = SortedSample(windows);
        return FirstStandingOut(sample) is { } first ? MedianStandingOut(sample[..first]) : null;
    }

    private static float? MedianStandingOut(List<float> sorted) =>
        FirstStandingOut(sorted) is { } first ? sorted[(first + sorted.Count) / 2] : null;

    /// <summary>Otsu's cut of the logarithm, in which bright objects count for less.</summary>
    private static int? FirstStandingOut(List<float> sorted)
    {
        float pedestal = sorted[sorted.Count / 2] + sorted.Average();
        if (!(pedestal > 0))
        {
            return null;
        }

        List<float> logarithms = sorted.ConvertAll(height => MathF.Log(1 + (height / pedestal)));
        return Statistics.Otsu(logarithms) is { } cut ? Math.Max(1, logarithms.FindIndex(value => value >= cut)) : null;
    }

    private static List<float> SortedSample(Plane[] windows)
    {
        int stride = (windows.Sum(window => window.Values.Length) / Probes) | 1;
        var sample = new List<float>();
        foreach (float[] values in windows.Select(window => window.Values))
        {
            for (int i = 0; i < values.Length; i += stride)
            {
                sample.Add(values[i]);
            }
        }

        sample.Sort();
        return sample;
    }
}

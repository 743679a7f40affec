namespace Salr.ML.Imaging.Foreground;

/// <summary>The two summaries of a distribution on which thresholds rest.</summary>
internal static class Statistics
{
    private const int Bins = 256;

    /// <summary>The value below which a share of the weight lies, or 0 where there are no items.</summary>
    public static double Quantile<T>(T[] items, Converter<T, double> value, Converter<T, double> weight, double share)
    {
        double[] values = Array.ConvertAll(items, value);
        double[] weights = Array.ConvertAll(items, weight);
        Array.Sort(values, weights);
        double remaining = share * weights.Sum();
        int index = 0;
        while (index < values.Length - 1 && (remaining -= weights[index]) > 0)
        {
            index++;
        }

        return values.ElementAtOrDefault(index);
    }

    /// <summary>
    /// Otsu's threshold: the cut with the most variance between the two classes. Null where all values are alike.
    /// </summary>
    public static float? Otsu(IReadOnlyCollection<float> values)
    {
        float lowest = values.DefaultIfEmpty().Min();
        float width = (values.DefaultIfEmpty().Max() - lowest) / Bins;
        if (!(width > 0))
        {
            return null;
        }

        var counts = new double[Bins];
        foreach (float value in values)
        {
            counts[Math.Min(Bins - 1, (int)((value - lowest) / width))]++;
        }

        double mean = counts.Select((count, bin) => count * bin).Sum() / values.Count;
        var between = new double[Bins - 1];
        double below = 0;
        double deviation = 0;
        for (int bin = 0; bin < between.Length; bin++)
        {
            below += counts[bin];
            deviation += counts[bin] * (bin - mean);
            between[bin] = deviation * deviation / (below * (values.Count - below));
        }

        // An empty gap between the classes is cut in its middle.
        double best = between.Max();
        return lowest + (width * (1 + (0.5f * (Array.IndexOf(between, best) + Array.LastIndexOf(between, best)))));
    }
}

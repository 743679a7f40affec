namespace Salr.ML.Plots.Profiles;

/// <summary>Chooses the pairs of features whose plots, between them, best tell every cluster from every other.</summary>
internal static class TellingPairs
{
    /// <summary>The work grows as the square of this; the features past it seldom add to the picture.</summary>
    private const int MostCandidates = 24;

    /// <summary>The squared distance, in summed variances, at which two clusters count as half told apart.</summary>
    private const double HalfApart = 6;

    public static FeaturePair Best(TableProfile profile, PairRequest asked)
    {
        if (asked is { X: { } x, Y: { } y })
        {
            return new FeaturePair(x, y);
        }

        int? given = asked.X ?? asked.Y;
        if (given is not { } feature)
        {
            return Choose(profile, 1)[0];
        }

        FeaturePair[] candidates = [.. profile.MostVarying(MostCandidates)
            .Where(other => other != feature)
            .DefaultIfEmpty(feature)
            .Select(other => asked.X is null ? new FeaturePair(other, feature) : new FeaturePair(feature, other))];
        return candidates.MaxBy(pair => Apartness(profile, pair).Sum());
    }

    /// <summary>Up to so many pairs. Each is the best for the clusters that the earlier ones left together.</summary>
    public static FeaturePair[] Choose(TableProfile profile, int count)
    {
        int[] features = profile.MostVarying(MostCandidates);
        Dictionary<FeaturePair, double[]> candidates = features
            .SelectMany((x, index) => features.Skip(index + 1).Select(y => new FeaturePair(x, y)))
            .DefaultIfEmpty(new FeaturePair(0, 0))
            .ToDictionary(pair => pair, pair => Apartness(profile, pair));
        double[] together = [.. candidates.First().Value.Select(_ => 1.0)];
        List<FeaturePair> chosen = [];
        while (chosen.Count < count && candidates.Count > 0)
        {
            (FeaturePair best, double[] apart) = candidates.MaxBy(
                pair => pair.Value.Zip(together, (gain, need) => gain * need).Sum());
            together = [.. together.Zip(apart, (need, gain) => need * (1 - gain))];
            chosen.Add(best);
            candidates.Remove(best);
        }

        return [.. chosen];
    }

    /// <summary>For every two clusters, how well the plot parts them, from 0 to 1.</summary>
    private static double[] Apartness(TableProfile profile, FeaturePair pair) =>
        [.. profile.Clusters.SelectMany((first, index) => profile.Clusters.Skip(index + 1).Select(second =>
        {
            double square = SquaredGap(first.Features[pair.X], second.Features[pair.X])
                + SquaredGap(first.Features[pair.Y], second.Features[pair.Y]);
            return square / (square + HalfApart);
        }))];

    private static double SquaredGap(FeatureSummary first, FeatureSummary second) =>
        Math.Pow(TableProfile.Ratio(first.Median - second.Median, double.Hypot(first.Spread, second.Spread)), 2);
}

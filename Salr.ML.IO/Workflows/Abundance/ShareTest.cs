using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Salr.ML.IO.Workflows.Abundance;

/// <summary>
/// Tests whether a population's share differs between two groups of samples, by logistic regression with extra-binomial
/// variation (Williams, 1982, Applied Statistics 31, 144). The fall in deviance is read against F, as the variation is
/// estimated from the same few samples.
/// </summary>
/// <remarks>
/// Each population is tested on its own counts. Tests that borrow a variance from the other populations gave too many false
/// changes when there are only a handful of those.
/// </remarks>
internal static class ShareTest
{
    /// <summary>The two-sided p. The samples must hold at least two of each group.</summary>
    public static double PValue(Observation[] samples)
    {
        samples = Informative(samples);
        if (!samples.GroupBy(sample => sample.Block).Any(HasBothArms))
        {
            return 1;
        }

        int freedom = Math.Max(1, Freedom(samples));
        double dispersion = Dispersion(samples, freedom);
        double fall = new LogisticFit(samples, dispersion, withTreatment: false).Deviance
            - new LogisticFit(samples, dispersion, withTreatment: true).Deviance;

        // The upper tail of F(1, freedom), in the form that keeps a tiny p exact.
        return SpecialFunctions.BetaRegularized(freedom / 2.0, 0.5, freedom / (freedom + Math.Max(0, fall)));
    }

    /// <summary>Whether a baseline for each block leaves both a comparison and some variation to judge it by.</summary>
    public static bool CanBlock(Observation[] samples)
    {
        IGrouping<int, Observation>[] blocks = [.. samples.GroupBy(sample => sample.Block)];
        return blocks.Any(HasBothArms) && samples.Length > blocks.Length + 1;
    }

    /// <summary>Benjamini and Hochberg's (1995) adjustment, in the order given.</summary>
    public static double[] Adjust(IReadOnlyList<double> pValues)
    {
        int[] rising = [.. Enumerable.Range(0, pValues.Count).OrderBy(test => pValues[test])];
        var adjusted = new double[rising.Length];
        double least = 1;
        for (int rank = rising.Length; rank > 0; rank--)
        {
            least = Math.Min(least, pValues[rising[rank - 1]] * rising.Length / rank);
            adjusted[rising[rank - 1]] = least;
        }

        return adjusted;
    }

    private static bool HasBothArms(IEnumerable<Observation> block) => block.DistinctBy(sample => sample.IsTreated).Count() == 2;

    /// <summary>Whether the population is absent from all these samples, or is the whole of each.</summary>
    private static bool IsAtBound(IEnumerable<Observation> samples) =>
        samples.All(sample => sample.Count == 0) || samples.All(sample => sample.Count == sample.Total);

    /// <summary>Leaves out the blocks that lack the population, which fit any effect, and numbers the rest from 0.</summary>
    private static Observation[] Informative(Observation[] samples) =>
        [.. samples.GroupBy(sample => sample.Block)
            .Where(block => !IsAtBound(block))
            .SelectMany((block, index) => block.Select(sample => sample with { Block = index }))];

    /// <summary>The residual degrees of freedom. A group of zeros is fitted exactly, and says nothing of variation.</summary>
    private static int Freedom(Observation[] samples)
    {
        Observation[] varying = [.. samples.GroupBy(sample => sample.IsTreated)
            .Where(arm => !IsAtBound(arm))
            .SelectMany(arm => arm)];
        return varying.Length - varying.DistinctBy(sample => sample.Block).Count() - (HasBothArms(varying) ? 1 : 0);
    }

    /// <summary>The φ, from 0 to 1, at which Pearson's chi-square equals its degrees of freedom.</summary>
    private static double Dispersion(Observation[] samples, int freedom)
    {
        // φ matters from about 1 / n upward, so it is sought on a logarithmic scale from there.
        double largest = samples.Max(sample => sample.Total);
        double top = Math.Log(1 + largest);
        double At(double place) => double.ExpM1(place) / largest;
        double Excess(double place) => (new LogisticFit(samples, At(place), withTreatment: true).Pearson / freedom) - 1;

        return Excess(0) <= 0 ? 0
            : Excess(top) >= 0 ? 1
            : At(Brent.FindRoot(place => Math.Log(1 + Excess(place)), 0, top, accuracy: 1e-6));
    }
}

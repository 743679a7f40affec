using Salr.ML.Scoring;

namespace Salr.ML.Plots;

/// <summary>One fit of a <see cref="KMeansComparison"/>.</summary>
public sealed class ComparedRun
{
    internal ComparedRun(string method, IEnumerable<IReadOnlyList<double>> centers, TimeSpan fitTime, Agreement? agreement)
    {
        Method = method;
        Centers = [.. centers];
        FitTime = fitTime;
        AdjustedRand = agreement?.AdjustedRand;
        F1OfClasses = [.. agreement?.F1OfClasses() ?? []];
    }

    /// <summary>"SALR" or "KMeans".</summary>
    public string Method { get; }

    /// <summary>The k centres, in the units of SALR's input.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Centers { get; }

    /// <summary>The wall time of the fit, without the parsing of files.</summary>
    public TimeSpan FitTime { get; }

    /// <summary>The adjusted Rand index against the true classes: 1 is perfect, and 0 is chance. Null without a truth.</summary>
    public double? AdjustedRand { get; }

    /// <summary>
    /// The mean of <see cref="F1OfClasses"/>, in which a rare class counts as much as a common one. Null without a truth.
    /// </summary>
    public double? MeanF1 => F1OfClasses.Count > 0 ? F1OfClasses.Average() : null;

    /// <summary>The F1 of each of <see cref="KMeansComparison.Classes"/>, with classes and clusters matched one to one.</summary>
    public IReadOnlyList<double> F1OfClasses { get; }
}

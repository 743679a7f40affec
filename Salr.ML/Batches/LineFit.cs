namespace Salr.ML.Batches;

/// <summary>A change of a standard score s to <c>Gain s + Offset</c>.</summary>
internal readonly record struct Line(double Gain, double Offset)
{
    public static Line Identity { get; } = new(1, 0);
}

/// <summary>Finds the line that puts each landmark's rows about its mean, in one score: the M step of the alignment.</summary>
internal sealed class LineFit
{
    /// <summary>
    /// What the spread within landmarks counts for, beside that between them. It is little, since a model widens components
    /// that rest on few rows; but it alone shows the gain of a feature in which no populations differ.
    /// </summary>
    private const double Within = 0.1;

    /// <summary>
    /// A landmark counts for at most this many times its share of the model. One that holds more may have taken in a
    /// population that the model lacks.
    /// </summary>
    private const double MostGrowth = 2;

    /// <summary>The pull of a gain about a zero towards 1: as strong as that of 1% of the rows, five deviations up.</summary>
    private const double Caution = 0.25;

    /// <summary>A landmark shows a gain about a zero if it stands this many of its deviations clear of it.</summary>
    private const double Clearance = 2;

    /// <summary>One step changes a gain by at most this factor. A few rows near one landmark could ask for any.</summary>
    private const double LongestStep = 2;

    /// <summary>A landmark that fits this many times worse than most counts for half.</summary>
    private const double PoorFit = 3;

    private readonly Landmark[] _landmarks;
    private readonly Residuals _residuals;

    /// <summary>The landmarks that have rows, and how much each counts.</summary>
    private readonly (int Landmark, double Weight)[] _votes;

    public LineFit(Landmark[] landmarks, Residuals residuals)
    {
        _landmarks = landmarks;
        _residuals = residuals;
        (int Landmark, double Weight, double Misfit)[] met = [.. Enumerable.Range(0, landmarks.Length)
            .Where(index => residuals.Weights[index] > 0)
            .Select(index => (index, Math.Min(residuals.Weights[index], MostGrowth * landmarks[index].Share), Misfit(index)))];
        double left = met.Sum(own => own.Weight) / 2;
        double median = met.OrderBy(own => own.Misfit).FirstOrDefault(own => (left -= own.Weight) <= 0).Misfit;

        // Misfits under one deviation keep their weight: they are what holds the edges of a continuum in place.
        double poor = Math.Max(1, PoorFit * median);
        _votes = Array.ConvertAll(met, own => (own.Landmark, own.Weight / (1 + Math.Pow(own.Misfit / poor, 2))));
    }

    /// <summary>The best line, or with <paramref name="hasGain"/> false the best shift.</summary>
    public Line Free(int score, bool hasGain)
    {
        Term[] terms = Terms(score);
        double precision = terms.Sum(term => term.Precision);
        double found = terms.Sum(term => term.Precision * term.Found) / precision;
        double expected = terms.Sum(term => term.Precision * term.Expected) / precision;
        double foundSpread =
            terms.Sum(term => term.Precision * (Math.Pow(term.Found - found, 2) + (Within * term.FoundVariance)));
        double expectedSpread =
            terms.Sum(term => term.Precision * (Math.Pow(term.Expected - expected, 2) + (Within * term.Variance)));
        return Through(found, expected, hasGain ? Math.Sqrt(expectedSpread / foundSpread) : 1);
    }

    /// <summary>The best line that leaves a true zero where it is.</summary>
    /// <param name="score">The score.</param>
    /// <param name="zero">The score of the zero.</param>
    /// <param name="gainSoFar">The gain of the earlier steps.</param>
    public Line AboutZero(int score, double zero, double gainSoFar)
    {
        Term[] terms = Array.FindAll(Terms(score), term => term.Expected - zero > Clearance * Math.Sqrt(term.Variance));
        double expected = terms.Sum(term => term.Precision * (term.Expected - zero) * (term.Expected - zero));
        double found = terms.Sum(term => term.Precision * (term.Expected - zero) * (term.Found - zero));
        return Through(zero, zero, (expected + Caution) / (found + (Caution * gainSoFar)));
    }

    /// <summary>Nothing changes if no row lay near any landmark, which makes the numbers NaN.</summary>
    private static Line Through(double from, double to, double gain)
    {
        gain = Math.Clamp(gain, 1 / LongestStep, LongestStep);
        return double.IsFinite(gain * from) ? new Line(gain, to - (gain * from)) : Line.Identity;
    }

    /// <summary>Twice the Kullback-Leibler divergence of a landmark's rows from it, summed score by score.</summary>
    private double Misfit(int landmark) => Enumerable.Range(0, _landmarks[landmark].Means.Length).Sum(score =>
    {
        Term term = TermOf(landmark, score, weight: 1);
        double ratio = Math.Max(1e-3, term.FoundVariance / term.Variance);
        return (Math.Pow(term.Found - term.Expected, 2) / term.Variance) + ratio - 1 - Math.Log(ratio);
    });

    private Term[] Terms(int score) => Array.ConvertAll(_votes, vote => TermOf(vote.Landmark, score, vote.Weight));

    private Term TermOf(int landmark, int score, double weight)
    {
        (double mean, double variance) = (_landmarks[landmark].Means[score], _landmarks[landmark].Variances[score]);
        double shift = _residuals.Sums[landmark][score] / _residuals.Weights[landmark];
        double square = _residuals.Squares[landmark][score] / _residuals.Weights[landmark];
        return new Term(weight / variance, mean, variance, mean + shift, Math.Max(0, square - (shift * shift)));
    }

    /// <summary>One landmark's part in one score's line.</summary>
    /// <param name="Precision">Its weight over its variance.</param>
    /// <param name="Expected">Its mean.</param>
    /// <param name="Variance">Its variance.</param>
    /// <param name="Found">The mean of its rows.</param>
    /// <param name="FoundVariance">The variance of its rows.</param>
    private readonly record struct Term(double Precision, double Expected, double Variance, double Found, double FoundVariance);
}

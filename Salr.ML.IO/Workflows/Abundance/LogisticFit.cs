namespace Salr.ML.IO.Workflows.Abundance;

/// <summary>What one sample says of one population.</summary>
/// <param name="Count">The sample's rows in the population.</param>
/// <param name="Total">All its labelled rows; above 0.</param>
/// <param name="IsTreated">Whether it is in the group that is tested, and not in the control.</param>
/// <param name="Block">The number, from 0, of the set of samples that share a baseline, such as a batch.</param>
internal readonly record struct Observation(long Count, long Total, bool IsTreated, int Block = 0)
{
    public double Share => (double)Count / Total;
}

/// <summary>
/// The logistic regression of a share on the block and, if asked, the treatment, by iteratively reweighted least squares.
/// With so plain a design each step is a regression within blocks, and needs no matrix.
/// </summary>
internal sealed class LogisticFit
{
    /// <summary>A share of 0 has its logit at infinity. Stopping here keeps its variance above 0.</summary>
    private const double LargestLogit = 200;

    private const int MostSteps = 100;
    private const int MostHalvings = 30;
    private const double Tolerance = 1e-11;

    private readonly Observation[] _samples;

    /// <summary>For each sample, the number of independent rows that it is worth.</summary>
    private readonly double[] _sizes;

    private readonly double[] _logits;

    /// <param name="samples">The observations.</param>
    /// <param name="dispersion">Williams's φ: a sample of n rows has 1 + φ (n - 1) times the binomial's variance.</param>
    /// <param name="withTreatment">Whether the treated samples may differ.</param>
    public LogisticFit(Observation[] samples, double dispersion, bool withTreatment)
    {
        _samples = samples;
        _sizes = Array.ConvertAll(samples, sample => sample.Total / (1 + (dispersion * (sample.Total - 1))));
        double overall = (samples.Sum(sample => sample.Count) + 0.5) / (samples.Sum(sample => sample.Total) + 1);
        _logits = Array.ConvertAll(samples, _ => Math.Log(overall / (1 - overall)));
        Deviance = DevianceAt(_logits);
        for (int step = 0; step < MostSteps; step++)
        {
            double before = Deviance;
            _logits = Descend(NewtonTarget(withTreatment));
            Deviance = DevianceAt(_logits);
            if (before - Deviance < Tolerance * (1 + Deviance))
            {
                break;
            }
        }
    }

    public double Deviance { get; }

    /// <summary>Pearson's chi-square.</summary>
    public double Pearson => _logits
        .Select((logit, i) => _sizes[i] * Math.Pow(_samples[i].Share - ShareAt(logit), 2) / VarianceAt(logit))
        .Sum();

    private static double ShareAt(double logit) => 1 / (1 + Math.Exp(-logit));

    private static double VarianceAt(double logit) => ShareAt(logit) * ShareAt(-logit);

    private static double Surprise(double share, double fitted) => share > 0 ? share * Math.Log(share / fitted) : 0;

    private double DevianceAt(double[] logits) => 2 * logits
        .Select((logit, i) =>
            _sizes[i] * (Surprise(_samples[i].Share, ShareAt(logit)) + Surprise(1 - _samples[i].Share, ShareAt(-logit))))
        .Sum();

    /// <summary>The farthest of the halvings of a step that lowers the deviance. A whole step can overshoot.</summary>
    private double[] Descend(double[] target)
    {
        for (int halving = 0; halving < MostHalvings; halving++)
        {
            double length = Math.ScaleB(1, -halving);
            double[] logits = [.. _logits.Zip(target, (from, to) => double.Lerp(from, to, length))];
            if (logits.All(logit => Math.Abs(logit) <= LargestLogit) && DevianceAt(logits) <= Deviance)
            {
                return logits;
            }
        }

        return _logits;
    }

    private double[] NewtonTarget(bool withTreatment)
    {
        var blocks = new Arms[_samples.Max(sample => sample.Block) + 1];
        foreach ((int i, Observation sample) in _samples.Index())
        {
            double variance = VarianceAt(_logits[i]);
            double response = _logits[i] + ((sample.Share - ShareAt(_logits[i])) / variance);
            blocks[sample.Block].Add(sample.IsTreated, _sizes[i] * variance, response);
        }

        double effect = withTreatment
            ? blocks.Sum(block => block.Information * block.Difference) / blocks.Sum(block => block.Information)
            : 0;
        return Array.ConvertAll(_samples, sample => blocks[sample.Block].Baseline(effect) + (sample.IsTreated ? effect : 0));
    }

    /// <summary>The weighted sums of one block's control and treated samples.</summary>
    private struct Arms
    {
        private double _controlWeight;
        private double _controlSum;
        private double _treatedWeight;
        private double _treatedSum;

        /// <summary>The precision of <see cref="Difference"/>: 0 if the block lacks an arm.</summary>
        public readonly double Information => _controlWeight * _treatedWeight / (_controlWeight + _treatedWeight);

        public readonly double Difference =>
            Information > 0 ? (_treatedSum / _treatedWeight) - (_controlSum / _controlWeight) : 0;

        public readonly double Baseline(double effect) =>
            (_controlSum + _treatedSum - (effect * _treatedWeight)) / (_controlWeight + _treatedWeight);

        public void Add(bool isTreated, double weight, double response)
        {
            if (isTreated)
            {
                _treatedWeight += weight;
                _treatedSum += weight * response;
            }
            else
            {
                _controlWeight += weight;
                _controlSum += weight * response;
            }
        }
    }
}

using MathNet.Numerics.Statistics;
using Salr.ML.Models;
using Salr.ML.Rows;

namespace Salr.ML.Batches;

/// <summary>A sample of one batch's rows, as a model's standard scores under any correction.</summary>
internal sealed class BatchScores
{
    /// <summary>
    /// A feature with fewer values than this is a count or a grade, which has no gain. Moving its values would only give
    /// each batch a set of its own.
    /// </summary>
    private const int FewestLevels = 40;

    /// <summary>An end value that so many rows share is a clip.</summary>
    private const int SmallestPile = 4;

    /// <summary>A floor that holds this share of the rows is a true zero, as in mass cytometry, and not a chance cut.</summary>
    private const double ShareAtZero = 0.05;

    private readonly RowSample _sample;
    private readonly FeatureMap _map;

    /// <summary>For each score, its feature's values in rising order.</summary>
    private readonly double[][] _sorted;

    /// <summary>A standard normal number for each cell, to blur it by.</summary>
    private readonly float[][] _noise;

    /// <summary>For each cell, how many times the mean depth it lies beyond a clip, if it is clipped.</summary>
    private readonly float[][] _depths;

    public BatchScores(RowSample sample, FeatureMap map)
    {
        _sample = sample;
        _map = map;
        var random = new SeededRandom(0);
        _noise = Array.ConvertAll(sample.Rows, _ => Array.ConvertAll(map.Scales, _ => (float)random.NextGaussian()));
        _depths = Array.ConvertAll(sample.Rows, _ =>
            Array.ConvertAll(map.Scales, _ => (float)(Math.Abs(random.NextGaussian()) * Math.Sqrt(Math.PI / 2))));
        _sorted = Array.ConvertAll(map.Scales, scale => sample.Rows.Select(row => row[scale.Column]).Order().ToArray());
        Unchanged = [.. map.Scales.Select(Identity)];
    }

    public int Count => _sample.Count;

    public double[] Weights => _sample.Weights;

    /// <summary>For each score, the correction that changes nothing but clipped values; null if it has no gain.</summary>
    public ColumnCorrection?[] Unchanged { get; }

    /// <summary>Whether a score's floor is a true zero, about which it has a gain but no offset.</summary>
    public bool HasZero(int score) => double.IsFinite(_map.Scales[score].Floor)
        && _sorted[score][0] == _sorted[score][Math.Max(SmallestPile - 1, (int)(ShareAtZero * Count))];

    /// <summary>
    /// Writes a row's scores. Clipped values are spread beyond their clip, as they were when the model was fitted.
    /// </summary>
    public void Write(int row, ColumnCorrection?[] corrections, float blur, Span<float> scores)
    {
        for (int score = 0; score < scores.Length; score++)
        {
            ColumnScale scale = _map.Scales[score];
            double value = _sample.Rows[row][scale.Column];
            value = corrections[score]?.Apply(value) ?? value;
            scores[score] = scale.Score(value) + (scale.Overshoot(value) * _depths[row][score]) + (blur * _noise[row][score]);
        }
    }

    /// <summary>The corrections that give each score the model's overall mean and deviation.</summary>
    public ColumnCorrection?[] Standardized(Landmarks landmarks) => [.. Unchanged.Select((unchanged, score) =>
    {
        if (unchanged is null)
        {
            return null;
        }

        ColumnScale scale = _map.Scales[score];
        (double mean, double deviation) = TameMoments(_sorted[score]);
        (double Mean, double Deviation) wanted = landmarks.Overall(score);
        double gain = scale.Unit * wanted.Deviation / deviation;
        return !double.IsNormal(gain) ? unchanged
            : HasZero(score) ? unchanged with { Gain = gain }
            : unchanged with { From = mean, To = scale.Value(wanted.Mean), Gain = gain };
    })];

    /// <summary>The mean and deviation with each outer hundredth drawn in, so that wild values do not set them.</summary>
    private static (double Mean, double Deviation) TameMoments(double[] sorted)
    {
        int tail = sorted.Length / 100;
        return sorted.Select(value => Math.Clamp(value, sorted[tail], sorted[^(tail + 1)])).MeanStandardDeviation();
    }

    private static Clip ClipAt(double end, double inner, double limit) =>
        new(double.IsFinite(limit) && end == inner ? end : double.NaN, limit);

    private ColumnCorrection? Identity(ColumnScale scale, int score)
    {
        double[] sorted = _sorted[score];
        return sorted.Distinct().Count() < FewestLevels ? null : new ColumnCorrection(
            scale.Column,
            From: HasZero(score) ? sorted[0] : scale.Center,
            To: HasZero(score) ? scale.Floor : scale.Center,
            Gain: 1,
            ClipAt(sorted[0], sorted[SmallestPile - 1], scale.Floor),
            ClipAt(sorted[^1], sorted[^SmallestPile], scale.Ceiling));
    }
}

using System.Numerics;
using MathNet.Numerics.Statistics;
using Salr.ML.Mixtures;
using Salr.ML.Rows;

namespace Salr.ML.Batches;

/// <summary>
/// Fits one batch's gain and offset in each feature to a model's components, by EM, with the components' shares left free.
/// Matching the features' quantiles instead would erase a true change in a population's share.
/// </summary>
/// <remarks>
/// A tight population may start many of its own deviations from where it belongs, and nearer to another. So the rows and the
/// components are first blurred alike, and sharpened as they come into line.
/// </remarks>
internal sealed class Alignment
{
    /// <summary>With fewer rows, the error of a correction would be as large as a usual batch effect.</summary>
    public const int FewestRows = 100;

    /// <summary>Rows enough to place a feature to about a fiftieth of a population's deviation.</summary>
    public const int EnoughRows = 5000;

    /// <summary>The rows on which the blurred steps are taken.</summary>
    private const int RoughRows = 1500;

    private const int MostSteps = 20;

    /// <summary>A step that moves no score by more than this ends its stage.</summary>
    private const double Settled = 0.002;

    /// <summary>
    /// The log density, for each row and dimension, by which a far start must beat the near one. Ties go to the smaller
    /// correction.
    /// </summary>
    private const double ClearlyBetter = 0.02;

    /// <summary>The blur of each rough stage, in standard scores.</summary>
    private static readonly float[] s_blurs = [0.6f, 0.3f, 0.15f];

    /// <summary>The shares of a batch that are tried for populations that the model lacks.</summary>
    private static readonly double[] s_strangeShares = [0.01, 0.1, 0.3, 0.5, 0.7];

    private readonly Landmarks _model;
    private readonly BatchScores _batch;
    private readonly CancellationToken _cancellation;
    private readonly ColumnCorrection?[] _corrections;
    private double[]? _shares;

    private Alignment(Landmarks model, BatchScores batch, ColumnCorrection?[] start, CancellationToken cancellation)
    {
        _model = model;
        _batch = batch;
        _corrections = [.. start];
        _cancellation = cancellation;
    }

    /// <summary>The share of the rows that lay near some component at the last step.</summary>
    public double Explained { get; private set; }

    public BatchCorrection Correction => new([.. _corrections.OfType<ColumnCorrection>()]);

    /// <param name="model">The components.</param>
    /// <param name="sample">At least <see cref="FewestRows"/> of the batch's rows, in no order.</param>
    /// <param name="cancellation">Stops the fit.</param>
    public static Alignment Fit(Landmarks model, RowSample sample, CancellationToken cancellation)
    {
        // Starting where the rows lie suits a batch whose populations differ, and standardising them suits a large effect.
        var batch = new BatchScores(sample, model.Map);
        (ColumnCorrection?[] From, float[] Widths)[] starts =
            [(batch.Unchanged, []), (batch.Unchanged, s_blurs), (batch.Standardized(model), s_blurs)];
        Alignment best = starts
            .Select((start, boldness) =>
            {
                var trial = new Alignment(model, batch, start.From, cancellation);
                double fit = trial.Approach(start.Widths);
                return (Trial: trial, Fit: fit - (boldness * ClearlyBetter * model.Map.Dimensions));
            })
            .MaxBy(start => start.Fit).Trial;
        best.Settle(blur: 0, batch.Count);
        return best;
    }

    /// <summary>The log density of each point under one broad component that has the points' own mean and variances.</summary>
    private static float[] BroadLogDensities(PointSet points, Tails tails)
    {
        var squares = new double[points.Count];
        double logPeak = 0;
        foreach (float[] axis in points.Axes)
        {
            (double mean, double deviation) = axis.Take(points.Count).MeanStandardDeviation();
            deviation = Math.Max(deviation, 1e-3);
            logPeak -= Math.Log(deviation);
            for (int point = 0; point < squares.Length; point++)
            {
                squares[point] += Math.Pow((axis[point] - mean) / deviation, 2);
            }
        }

        return Array.ConvertAll(squares, square => (float)logPeak - tails.Falloff(new Vector<float>((float)square))[0]);
    }

    /// <summary>
    /// Takes the rough steps, and says how well they end: the mean log of the rows' density over a broad component's, which
    /// no gain can flatter. The broad one takes the rows of any population that the model lacks.
    /// </summary>
    private double Approach(float[] blurs)
    {
        int rows = Math.Min(RoughRows, _batch.Count);
        Array.ForEach(blurs, blur => Settle(blur, rows));
        Residuals end = Settle(blur: 0, rows);
        double[] ratios = [.. end.LogDensities.Zip(
            BroadLogDensities(end.Points, _model.Tails), (own, broad) => Math.Exp(Math.Min(own - broad, 500)))];
        return s_strangeShares.Max(strange => ratios.Average(ratio => Math.Log(((1 - strange) * ratio) + strange)));
    }

    private Residuals Settle(float blur, int rows)
    {
        Landmark[] landmarks = _model.Blurred(blur);
        _shares ??= Array.ConvertAll(landmarks, landmark => landmark.Share);
        float[][] scores = [.. Enumerable.Range(0, rows).Select(_ => new float[_corrections.Length])];
        for (int step = 1; ; step++)
        {
            _cancellation.ThrowIfCancellationRequested();
            for (int row = 0; row < rows; row++)
            {
                _batch.Write(row, _corrections, blur, scores[row]);
            }

            var residuals = new Residuals(landmarks, _shares, _model, scores, _batch.Weights);
            Explained = residuals.Weights.Sum();

            // One row is spread as the model's are, so that no share ever reaches 0 and stays there.
            _shares =
                [.. landmarks.Zip(residuals.Weights, (own, share) => (share + (own.Share / rows)) / (Explained + (1.0 / rows)))];
            if (Move(landmarks, residuals, hasGain: blur < s_blurs[0]) < Settled || step == MostSteps)
            {
                return residuals;
            }
        }
    }

    /// <summary>The M step. Returns the most that it moved any score.</summary>
    private double Move(Landmark[] landmarks, Residuals residuals, bool hasGain)
    {
        var lines = new LineFit(landmarks, residuals);
        double largest = 0;
        for (int score = 0; score < _corrections.Length; score++)
        {
            if (_corrections[score] is { } old)
            {
                ColumnScale scale = _model.Map.Scales[score];
                (double gain, double offset) = _batch.HasZero(score)
                    ? lines.AboutZero(score, (scale.Floor - scale.Center) / scale.Unit, old.Gain)
                    : lines.Free(score, hasGain);
                _corrections[score] = old with
                {
                    To = scale.Center + (gain * (old.To - scale.Center)) + (offset * scale.Unit),
                    Gain = old.Gain * gain,
                };
                largest = Math.Max(largest, Math.Abs(gain - 1) + Math.Abs(offset));
            }
        }

        return largest;
    }
}

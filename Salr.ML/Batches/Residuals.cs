using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Salr.ML.Mixtures;

namespace Salr.ML.Batches;

/// <summary>
/// How a batch's rows lie about each landmark: the E step of the alignment. A row that lies far from a landmark does not
/// count for it, so that a population which the model lacks, or a wild value, pulls on nothing.
/// </summary>
internal sealed class Residuals
{
    /// <summary>A row counts for a landmark within this many deviations of chi-square above its mean.</summary>
    private const float Reach = 5;

    /// <summary>Smaller shares of a row are most of the work, and change nothing.</summary>
    private const float LeastShare = 0.01f;

    private readonly Landmark[] _landmarks;
    private readonly float[] _logShares;
    private readonly float _farthestFall;
    private readonly float[] _offsets;

    /// <param name="landmarks">The components.</param>
    /// <param name="shares">Their shares of the batch, as last estimated.</param>
    /// <param name="model">The model that they are from.</param>
    /// <param name="scores">The rows' scores.</param>
    /// <param name="weights">The rows' weights.</param>
    public Residuals(Landmark[] landmarks, double[] shares, Landmarks model, float[][] scores, double[] weights)
    {
        _landmarks = landmarks;
        _logShares = Array.ConvertAll(shares, share => (float)Math.Log(share));
        int dimensions = model.Map.Dimensions;
        _farthestFall = model.Tails.Falloff(new Vector<float>(dimensions + (Reach * MathF.Sqrt(2 * dimensions))))[0];
        _offsets = new float[model.Map.Scales.Length];
        Weights = new double[landmarks.Length];
        Sums = Array.ConvertAll(landmarks, _ => new float[_offsets.Length]);
        Squares = Array.ConvertAll(landmarks, _ => new float[_offsets.Length]);
        LogDensities = new float[scores.Length];
        Points = Place(scores, model.Map.Directions);
        Sweep(model, scores, weights);
    }

    /// <summary>Each landmark's share of the rows. Far rows are in none, so these may sum to less than 1.</summary>
    public double[] Weights { get; }

    /// <summary>For each landmark and score, the weighted sum of the rows' differences from its mean.</summary>
    public float[][] Sums { get; }

    /// <summary>The same sums, of the squares.</summary>
    public float[][] Squares { get; }

    /// <summary>The rows in the model's working space.</summary>
    public PointSet Points { get; }

    /// <summary>For each row, the logarithm of the mixture's density.</summary>
    public float[] LogDensities { get; }

    private static PointSet Place(float[][] scores, float[][]? directions)
    {
        var points = new PointSet(directions?.Length ?? scores[0].Length, scores.Length);
        for (int row = 0; row < scores.Length; row++)
        {
            for (int axis = 0; axis < points.Dimensions; axis++)
            {
                points.Axes[axis][row] = directions is null
                    ? scores[row][axis]
                    : TensorPrimitives.Dot<float>(directions[axis], scores[row]);
            }
        }

        return points;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(Landmarks model, float[][] scores, double[] weights)
    {
        double total = TensorPrimitives.Sum<double>(weights.AsSpan(0, scores.Length));
        var tile = new Tile(Points.Dimensions);
        var logs = new float[_landmarks.Length * Tile.Size];
        var own = new float[_landmarks.Length];
        var shares = new float[Lanes.Pad(_landmarks.Length)];
        for (int start = 0; start < scores.Length; start += Tile.Size)
        {
            tile.Load(Points, start);
            for (int landmark = 0; landmark < _landmarks.Length; landmark++)
            {
                tile.LogDensities(_landmarks[landmark].Shape, model.Tails, logs.AsSpan(landmark * Tile.Size));
            }

            for (int row = start; row < Math.Min(scores.Length, start + Tile.Size); row++)
            {
                for (int landmark = 0; landmark < own.Length; landmark++)
                {
                    own[landmark] = logs[(landmark * Tile.Size) + row - start];
                }

                LogDensities[row] = Share(own, shares);
                Add(scores[row], weights[row] / total, own, shares);
            }
        }
    }

    /// <summary>Writes each landmark's share of a row, and returns the logarithm of the row's density.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Share(float[] logs, float[] padded)
    {
        Span<float> shares = padded.AsSpan(0, logs.Length);
        TensorPrimitives.Add<float>(logs, _logShares, shares);
        float highest = TensorPrimitives.Max<float>(shares);
        padded.AsSpan(logs.Length).Fill(highest);
        foreach (ref Vector<float> share in padded.AsSpan().AsVectors())
        {
            share = Lanes.Exp(share - new Vector<float>(highest));
        }

        float sum = TensorPrimitives.Sum<float>(shares);
        TensorPrimitives.Divide<float>(shares, sum, shares);
        return highest + MathF.Log(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(float[] scores, double weight, float[] logs, float[] shares)
    {
        for (int landmark = 0; landmark < logs.Length; landmark++)
        {
            if (shares[landmark] > LeastShare && _landmarks[landmark].Shape.LogPeak - logs[landmark] < _farthestFall)
            {
                var share = (float)(weight * shares[landmark]);
                Weights[landmark] += share;
                TensorPrimitives.Subtract<float>(scores, _landmarks[landmark].Means, _offsets);
                TensorPrimitives.MultiplyAdd<float>(_offsets, share, Sums[landmark], Sums[landmark]);
                TensorPrimitives.Multiply<float>(_offsets, _offsets, _offsets);
                TensorPrimitives.MultiplyAdd<float>(_offsets, share, Squares[landmark], Squares[landmark]);
            }
        }
    }
}

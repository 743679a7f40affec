using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Rows;

/// <summary>
/// Says how much a row deserves a place in the sample, by its distance to the nearest of a few landmark rows. Each
/// halving of the table's outer rows gets an equal part of the sample, which keeps rare populations in it. Thread-safe.
/// </summary>
internal sealed class Rarity
{
    /// <summary>The most that <see cref="Of"/> gives. More keeps rarer populations whole, and costs more distances.</summary>
    public const double Highest = 1 << Halvings;

    private const int Halvings = 8;
    private const int Landmarks = 32;

    /// <summary>The outer share of the rows within which boosting starts.</summary>
    private const double OuterShare = 0.1;

    private readonly ColumnScale[] _scales;
    private readonly float[] _landmarks;
    private readonly double[] _cellBoosts;
    private readonly float[] _thresholds;

    /// <param name="pilot">A plain sample of the table, in random order.</param>
    /// <param name="scales">The columns that vary.</param>
    public Rarity(RowSample pilot, ColumnScale[] scales)
    {
        _scales = scales;
        _landmarks = new float[scales.Length * Landmarks];
        for (int i = 0; i < _landmarks.Length; i++)
        {
            ColumnScale scale = scales[i / Landmarks];
            _landmarks[i] = scale.Score(pilot.Rows[i % Landmarks * (pilot.Count / Landmarks)][scale.Column]);
        }

        var distances = new float[pilot.Count];
        var members = new int[Landmarks];
        for (int row = 0; row < pilot.Count; row++)
        {
            (int landmark, distances[row]) = Nearest(pilot.Rows[row]);
            members[landmark]++;
        }

        Array.Sort(distances);

        // A landmark that fell in a rare population makes its rows look ordinary; its small cell gives them away.
        _cellBoosts = [.. members.Select(count => Math.Clamp(0.25 * pilot.Count / (Landmarks * (count + 1.0)), 1, Highest))];
        _thresholds = [.. Enumerable.Range(0, Halvings).Select(halving => distances[^(1 + (int)(OuterShare * pilot.Count / (1 << halving)))])];
    }

    /// <summary>From 1, for an ordinary row, to <see cref="Highest"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Of(ReadOnlySpan<double> row)
    {
        (int landmark, float distance) = Nearest(row);
        int halvings = 0;
        while (halvings < Halvings && distance > _thresholds[halvings])
        {
            halvings++;
        }

        return Math.Max(_cellBoosts[landmark], 1 << halvings);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Landmark, float Distance) Nearest(ReadOnlySpan<double> row)
    {
        Span<float> distances = stackalloc float[Landmarks];
        Span<Vector<float>> sums = distances.AsVectors();
        ReadOnlySpan<Vector<float>> landmarks = _landmarks.AsSpan().AsVectors();
        int next = 0;
        foreach (ColumnScale scale in _scales)
        {
            var score = new Vector<float>(scale.Score(row[scale.Column]));
            for (int part = 0; part < sums.Length; part++)
            {
                Vector<float> gap = landmarks[next++] - score;
                sums[part] = Lanes.MultiplyAdd(gap, gap, sums[part]);
            }
        }

        // Floats that are not negative order as their bits do, and the lowest bits can carry the landmark's number.
        var least = new Vector<int>(int.MaxValue);
        for (int part = 0; part < sums.Length; part++)
        {
            Vector<int> numbers = Vector<int>.Indices + new Vector<int>(part * Vector<int>.Count);
            least = Vector.Min(least, (Vector.AsVectorInt32(sums[part]) & new Vector<int>(-Landmarks)) | numbers);
        }

        int bits = -Lanes.Max(-least);
        return (bits & (Landmarks - 1), BitConverter.Int32BitsToSingle(bits));
    }
}

using MathNet.Numerics.LinearAlgebra;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO;

/// <summary>How much of each dye's light reaches each detector of a flow cytometer. Immutable.</summary>
public sealed class Spillover
{
    /// <summary>Past this, undoing the spill would magnify a float's rounding to the size of the values.</summary>
    private const double WorstCondition = 1e7;

    private readonly double[] _coefficients;
    private readonly double[,] _inverse;

    /// <summary>Makes a matrix, for files that carry none or a poor one.</summary>
    /// <param name="channels">The columns that it covers.</param>
    /// <param name="coefficients">By rows: row i holds the share of channel i's dye that each channel sees, 1 for its
    /// own.</param>
    /// <exception cref="ArgumentException">The matrix is not square, not finite, or cannot be inverted.</exception>
    public Spillover(IReadOnlyList<string> channels, IReadOnlyList<double> coefficients)
    {
        ArgumentNullException.ThrowIfNull(channels);
        ArgumentNullException.ThrowIfNull(coefficients);
        int count = channels.Count;
        if (count is 0 or > Limits.SpilloverChannels || channels.Distinct().Count() != count)
        {
            throw new ArgumentException($"The matrix must have 1 to {Limits.SpilloverChannels} channels, each named once.");
        }

        if (coefficients.Count != count * count || !coefficients.All(double.IsFinite))
        {
            throw new ArgumentException(
                $"A matrix of {count} channels needs {count * count} finite coefficients, and has {coefficients.Count}.");
        }

        Channels = [.. channels];
        _coefficients = [.. coefficients];
        Matrix<double> matrix = Matrix<double>.Build.DenseOfRowMajor(count, count, _coefficients);
        Matrix<double> inverse = matrix.Inverse();
        bool isSound = inverse.Enumerate().All(double.IsFinite) && matrix.L1Norm() * inverse.L1Norm() < WorstCondition;
        _inverse = isSound
            ? inverse.ToArray()
            : throw new ArgumentException("The matrix cannot be inverted: two dyes look the same.");
    }

    /// <summary>The columns that it covers.</summary>
    public IReadOnlyList<string> Channels { get; }

    internal bool IsIdentity =>
        _coefficients.Index().All(entry => entry.Item == (entry.Index % (Channels.Count + 1) == 0 ? 1 : 0));

    /// <summary>The share of one channel's dye that another channel sees.</summary>
    /// <param name="dye">An index into <see cref="Channels"/>.</param>
    /// <param name="detector">Another.</param>
    public double this[int dye, int detector] => _coefficients.AsSpan(dye * Channels.Count, Channels.Count)[detector];

    /// <summary>The observed channels, and their weights, whose sum is one channel's compensated value.</summary>
    internal (string Channel, double Weight)[] Unmix(int channel) =>
        [.. Channels.Select((name, observed) => (name, Weight: _inverse[observed, channel])).Where(term => term.Weight != 0)];

    internal bool IsSameAs(Spillover? other) =>
        other is not null && Channels.SequenceEqual(other.Channels) && _coefficients.SequenceEqual(other._coefficients);
}

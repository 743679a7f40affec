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

    private Spillover(IEnumerable<string> channels, double[] coefficients, double[,] inverse)
    {
        Channels = [.. channels];
        _coefficients = coefficients;
        _inverse = inverse;
    }

    /// <summary>The columns that it covers.</summary>
    public IReadOnlyList<string> Channels { get; }

    internal bool IsIdentity => !Spills().Any();

    /// <summary>The share of one channel's dye that another channel sees.</summary>
    /// <param name="dye">An index into <see cref="Channels"/>.</param>
    /// <param name="detector">Another.</param>
    public double this[int dye, int detector] => _coefficients.AsSpan(dye * Channels.Count, Channels.Count)[detector];

    /// <summary>The observed channels, and their weights, whose sum is one channel's compensated value.</summary>
    internal (string Channel, double Weight)[] Unmix(int channel) =>
        [.. Channels.Select((name, observed) => (name, Weight: _inverse[observed, channel])).Where(term => term.Weight != 0)];

    /// <summary>The matrix that these weights undo: row i holds what channel i's reading adds to each channel.</summary>
    internal static Spillover UndoneBy(IEnumerable<string> channels, double[,] weights) =>
        new(channels, Matrix<double>.Build.DenseOfArray(weights).Inverse().ToRowMajorArray(), weights);

    internal Spillover Rename(Func<string, string> rename) => new(Channels.Select(rename), _coefficients, _inverse);

    /// <summary>Whether each dye spills alike into each other, in whatever order the two list them.</summary>
    internal bool IsSameAs(Spillover other) => Spills().ToHashSet().SetEquals(other.Spills());

    private IEnumerable<(string Dye, string Detector, double Share)> Spills() =>
        from dye in Channels.Index()
        from detector in Channels.Index()
        where this[dye.Index, detector.Index] != (dye.Index == detector.Index ? 1 : 0)
        select (dye.Item, detector.Item, this[dye.Index, detector.Index]);
}

using System.Runtime.CompilerServices;

namespace Salr.ML.Clustering;

/// <summary>Where a group of rows lies along a direction.</summary>
internal readonly record struct Hump(double Mean, double Deviation, double Weight);

/// <summary>
/// Measures the valley of density between two groups of rows along one direction. Windows of many widths are compared,
/// each at the edge of its counting error, so a shallow valley shows among many rows and only a deep one among few.
/// </summary>
internal sealed class Valley
{
    private const int Bins = 96;

    /// <summary>The standard errors by which every window's count is moved against there being a valley.</summary>
    private const double Caution = 1;

    /// <summary>
    /// More caution for narrow windows, of which many are tried, as in Dümbgen and Spokoiny's multiscale tests.
    /// </summary>
    private const double CautionForNarrowness = 0.6;

    /// <summary>The deviations of the heavier group beyond which an arm's valley may lie.</summary>
    private const double ArmStart = 2.5;

    /// <summary>
    /// The deviations beyond which density is tilted. Fewer find shorter arms, and take more shoulders for arms.
    /// </summary>
    private const double Body = 3;

    /// <summary>Tilted from any nearer, the flank of a flat-topped group would rise again.</summary>
    private const double LeastBody = 2.15;

    /// <summary>The power of the tilt. The tails of a Student's t with three degrees of freedom still outrun it.</summary>
    private const double Tilt = 2.5;

    /// <summary>
    /// An arm is this much thinner than what it grows from. The tip of a long, even group is no arm of its base.
    /// </summary>
    private const double FootLevel = 0.33;

    private static readonly int[] WindowWidths = [2, 3, 4, 6, 9, 13, 19, 28, 42, 63];

    private readonly double[] _weights = new double[Bins];
    private readonly double[] _squaredWeights = new double[Bins];
    private readonly double _low;
    private readonly double _bin;
    private readonly double _rowWeight;
    private readonly Hump _heavy;
    private readonly Hump _light;

    /// <param name="heavy">The heavier group. Its mean must be the lower.</param>
    /// <param name="light">The lighter group.</param>
    /// <param name="rowWeight">The weight of a row that might have fallen in an empty window.</param>
    public Valley(Hump heavy, Hump light, double rowWeight)
    {
        _heavy = heavy;
        _light = light;
        _rowWeight = rowWeight;
        _low = heavy.Mean - (1.5 * heavy.Deviation);
        _bin = Math.Max(1e-12, (light.Mean + (2 * light.Deviation) - _low) / Bins);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<float> coordinates, ReadOnlySpan<float> weights)
    {
        float low = (float)(_low - _bin);
        float perBin = (float)(1 / _bin);
        for (int row = 0; row < coordinates.Length; row++)
        {
            int bin = float.ConvertToIntegerNative<int>((coordinates[row] - low) * perBin) - 1;
            if ((uint)bin < Bins)
            {
                _weights[bin] += weights[row];
                _squaredWeights[bin] += weights[row] * weights[row];
            }
        }
    }

    /// <summary>
    /// The density at the bottom of the valley over that at the lower peak: 1 or more where there is no valley.
    /// </summary>
    public double Ratio() => Ratio(_ => 1, Math.Max(_heavy.Mean, Border()), _light.Mean);

    /// <summary>
    /// The same, with the density beyond the heavier group's body multiplied by a power of the distance. A tail still
    /// falls away, but an arm, whose density holds up far out, then rises to a peak.
    /// </summary>
    /// <param name="fineness">Above 1, the body is taken to end sooner, so that a shoulder counts as an arm.</param>
    public double ArmRatio(double fineness)
    {
        fineness = Math.Min(fineness, Body / LeastBody);
        double deviation = (_heavy.Deviation / fineness) + 1e-12;
        return Ratio(
            place => Math.Pow(Math.Max(1, (place - _heavy.Mean) / (Body * deviation)), Tilt),
            Math.Max(_heavy.Mean + (ArmStart * deviation), Math.Max(Foot(FootLevel * fineness), Border())),
            _light.Mean + _light.Deviation);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Ratio(Func<double, double> tilt, double from, double to)
    {
        var windows = new Windows(this, tilt);
        (double[] peakBefore, double[] peakAfter) = Peaks(windows);
        double ratio = double.PositiveInfinity;
        foreach (int width in WindowWidths)
        {
            double errors = ErrorsFor(width);
            for (int start = 0; start + width <= Bins; start++)
            {
                double middle = _low + (_bin * (start + (width / 2.0)));
                double peak = Math.Min(peakBefore[start], peakAfter[start + width]);
                if (peak > 0 && middle > from && middle < to)
                {
                    ratio = Math.Min(ratio, windows.Density(start, width, errors) / peak);
                }
            }
        }

        return ratio;
    }

    /// <summary>Short of here most of what lies beyond is the heavier group's, so a valley would be a dent within it.</summary>
    private double Border()
    {
        int bin = Bins;
        for (double beyond = 0; bin > 0 && beyond < 2 * _light.Weight;)
        {
            beyond += _weights[--bin];
        }

        return _low + (_bin * bin);
    }

    /// <summary>Where the density has first fallen well below the heavier group's peak.</summary>
    private double Foot(double level)
    {
        const int Width = 6;
        double peak = 0;
        for (int start = 0; start + Width <= Bins; start++)
        {
            double weight = System.Numerics.Tensors.TensorPrimitives.Sum<double>(_weights.AsSpan(start, Width));
            double middle = _low + (_bin * (start + (Width / 2.0)));
            peak = Math.Max(peak, weight);
            if (middle > _heavy.Mean && weight < level * peak)
            {
                return middle;
            }
        }

        return double.PositiveInfinity;
    }

    private static double ErrorsFor(int width) =>
        Caution + (CautionForNarrowness * Math.Sqrt(2 * Math.Log((double)Bins / width)));

    /// <summary>For each edge between bins, the highest density that is sure on either side of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Before, double[] After) Peaks(Windows windows)
    {
        var before = new double[Bins + 1];
        var after = new double[Bins + 1];
        foreach (int width in WindowWidths)
        {
            double errors = ErrorsFor(width);
            for (int start = 0; start + width <= Bins; start++)
            {
                double sure = windows.Density(start, width, -errors);
                before[start + width] = Math.Max(before[start + width], sure);
                after[start] = Math.Max(after[start], sure);
            }
        }

        for (int edge = 1; edge <= Bins; edge++)
        {
            before[edge] = Math.Max(before[edge], before[edge - 1]);
            after[Bins - edge] = Math.Max(after[Bins - edge], after[Bins - edge + 1]);
        }

        return (before, after);
    }

    /// <summary>Running sums of the tilted bins.</summary>
    private sealed class Windows
    {
        private readonly double[] _sums = new double[Bins + 1];
        private readonly double[] _squares = new double[Bins + 1];
        private readonly double[] _rowWeights = new double[Bins];

        public Windows(Valley valley, Func<double, double> tilt)
        {
            for (int bin = 0; bin < Bins; bin++)
            {
                double factor = tilt(valley._low + ((bin + 0.5) * valley._bin));
                _sums[bin + 1] = _sums[bin] + (valley._weights[bin] * factor);
                _squares[bin + 1] = _squares[bin] + (valley._squaredWeights[bin] * factor * factor);
                _rowWeights[bin] = valley._rowWeight * factor;
            }
        }

        /// <summary>
        /// A window's density, moved by some standard errors of a weighted Poisson count (Anscombe's transform).
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Density(int start, int width, double errors)
        {
            double weight = _sums[start + width] - _sums[start];
            double unseen = errors > 0 ? _rowWeights[start + (width / 2)] : 0;
            double rowWeight = (_squares[start + width] - _squares[start] + (unseen * unseen)) / (weight + unseen + 1e-30);
            double root = Math.Sqrt(weight + (0.375 * unseen)) + (errors / 2 * Math.Sqrt(rowWeight));
            return root > 0 ? root * root / width : 0;
        }
    }
}

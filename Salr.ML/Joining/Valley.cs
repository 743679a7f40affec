using System.Runtime.CompilerServices;

namespace Salr.ML.Joining;

/// <summary>Where a group of rows lies along a direction.</summary>
internal readonly record struct Marginal(double Mean, double Deviation, double Weight);

/// <summary>
/// Measures how far the density between two groups, along one direction, sags below what one population could have there.
/// For one population, normal, flat, skewed or with tails as heavy as Student's t with three degrees of freedom, the density
/// to the power -1/4 is convex. So its height at two places gives a least height between them. A dip between two peaks falls
/// below that, and so does the corner where a steep core meets a level arm, which has no dip.
/// </summary>
internal sealed class Valley
{
    private const int Bins = 96;

    /// <summary>
    /// The best of n tries lies about √(2 log n) standard errors out, as in Dümbgen and Spokoiny's multiscale tests. Each count
    /// is moved by this share of that, against there being a valley; a ratio has a count on either side, so the share is √½.
    /// </summary>
    private const double Caution = 0.7;

    private readonly double[] _weights = new double[Bins + 1];
    private readonly double[] _squaredWeights = new double[Bins + 1];
    private readonly double _low;
    private readonly double _bin;
    private readonly double _rowWeight;
    private readonly Marginal _heavy;
    private readonly Marginal _light;

    /// <param name="heavy">The heavier group. Its mean must be the lower.</param>
    /// <param name="light">The lighter group.</param>
    /// <param name="rowWeight">The weight of a row that might have fallen in an empty window.</param>
    public Valley(Marginal heavy, Marginal light, double rowWeight)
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
    /// The density at the bottom of the valley, over the least that one population could have there: 1 or more where there is
    /// no valley. Windows of many widths are tried, each at the edge of its counting error, so a shallow valley shows among
    /// many rows and only a deep one among few.
    /// </summary>
    /// <param name="tries">The number of pairs of groups of which this one is the best.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Ratio(double tries)
    {
        double from = (Math.Max(_heavy.Mean, Border()) - _low) / _bin;
        double to = (_light.Mean - _low) / _bin;
        double ratio = double.PositiveInfinity;
        for (int width = 2; width <= Bins / 3; width += width / 2)
        {
            double errors = Caution * Math.Sqrt(2 * Math.Log(tries * Bins / width));
            double[] least = LeastOfOnePopulation(Windows(width, -errors));
            double[] most = Windows(width, errors);
            for (int start = 0; start < most.Length; start++)
            {
                if (start + (width / 2.0) > from && start + (width / 2.0) < to)
                {
                    ratio = Math.Min(ratio, most[start] / least[start]);
                }
            }
        }

        return ratio;
    }

    /// <summary>Short of here most of what lies beyond is the heavier group's, so a valley would be a dent within it.</summary>
    private double Border()
    {
        int bin = Bins;
        for (double beyond = 0; bin > 0 && beyond < 2.0 * _light.Weight;)
        {
            beyond += _weights[--bin];
        }

        return _low + (_bin * bin);
    }

    /// <summary>Each window's weight, moved by some standard errors of a weighted Poisson count (Anscombe's transform).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Windows(int width, double errors)
    {
        var windows = new double[Bins - width + 1];
        double unseen = errors > 0 ? _rowWeight : 0;
        double weight = 0;
        double squares = 0;
        for (int end = 0, start = 1 - width; end < Bins; end++, start++)
        {
            weight = Math.Max(0, weight + _weights[end] - (start > 0 ? _weights[start - 1] : 0));
            squares = Math.Max(0, squares + _squaredWeights[end] - (start > 0 ? _squaredWeights[start - 1] : 0));
            if (start >= 0)
            {
                double rowWeight = (squares + (unseen * unseen)) / (weight + unseen + 1e-30);
                double root = Math.Max(0, Math.Sqrt(weight + (0.375 * unseen)) + (errors / 2 * Math.Sqrt(rowWeight)));
                windows[start] = root * root;
            }
        }

        return windows;
    }

    /// <summary>
    /// The lowest density of one population that reaches all the given ones, and 0 beyond the outermost of them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] LeastOfOnePopulation(double[] densities)
    {
        // The lower convex hull of the densities' powers, by Andrew's monotone chain.
        Span<(int At, double Power)> hull = stackalloc (int, double)[densities.Length];
        int corners = 0;
        for (int at = 0; at < densities.Length; at++)
        {
            if (densities[at] > 0)
            {
                double power = 1 / Math.Sqrt(Math.Sqrt(densities[at]));
                while (corners > 1 && Between(hull[corners - 2], (at, power), hull[corners - 1].At) <= hull[corners - 1].Power)
                {
                    corners--;
                }

                hull[corners++] = (at, power);
            }
        }

        var least = new double[densities.Length];
        for (int corner = 1; corner < corners; corner++)
        {
            for (int at = hull[corner - 1].At + 1; at < hull[corner].At; at++)
            {
                double power = Between(hull[corner - 1], hull[corner], at);
                least[at] = 1 / (power * power * power * power);
            }
        }

        return least;
    }

    private static double Between((int At, double Power) left, (int At, double Power) right, int at) =>
        double.Lerp(left.Power, right.Power, (double)(at - left.At) / (right.At - left.At));
}

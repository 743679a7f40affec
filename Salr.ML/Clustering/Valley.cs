using System.Runtime.CompilerServices;

namespace Salr.ML.Clustering;

/// <summary>
/// Measures the valley of density between two groups of rows along one direction. Windows of many widths are compared,
/// each at the edge of its counting error, so a shallow valley shows among many rows and only a deep one among few.
/// </summary>
internal sealed class Valley
{
    private const int Bins = 96;

    private static readonly int[] WindowWidths = [2, 3, 4, 6, 9, 13, 19, 28, 42, 63];

    private readonly double[] _weights = new double[Bins + 1];
    private readonly double[] _squaredWeights = new double[Bins + 1];
    private readonly double _low;
    private readonly double _bin;
    private readonly double _rowWeight;
    private readonly (double Mean, double Deviation) _heavy;
    private readonly (double Mean, double Deviation) _light;

    /// <param name="heavy">Where the heavier group lies. Its mean must be the lower.</param>
    /// <param name="light">Where the lighter group lies.</param>
    /// <param name="rowWeight">The weight of a row that might have fallen in an empty window.</param>
    public Valley((double Mean, double Deviation) heavy, (double Mean, double Deviation) light, double rowWeight)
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

    /// <summary>The density at the bottom of the valley over that at the lower peak. About 1 or more where there is none.</summary>
    /// <param name="caution">How many standard errors each density is moved against there being a valley.</param>
    /// <param name="tilt">
    /// Beyond the heavier group's body, density is multiplied by this power of the distance from it. A tail still falls
    /// away, but an arm, whose density holds up far out, then rises to a peak.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Ratio(double caution, double tilt)
    {
        (double[] sums, double[] squares) = Accumulate(tilt, out double[] factors);
        double zp = Tune.Get("zp", 1);
        Span<double> peakBefore = stackalloc double[Bins + 1];
        Span<double> peakAfter = stackalloc double[Bins + 1];
        foreach (int width in WindowWidths)
        {
            double errors = caution + (Tune.Get("zs", 0.6) * Math.Sqrt(2 * Math.Log((double)Bins / width)));
            for (int start = 0, end = width; end <= Bins; start++, end++)
            {
                double least = Bound(sums[end] - sums[start], squares[end] - squares[start], -errors * zp, 0) / width;
                peakBefore[end] = Math.Max(peakBefore[end], least);
                peakAfter[start] = Math.Max(peakAfter[start], least);
            }
        }

        for (int bin = 1; bin <= Bins; bin++)
        {
            peakBefore[bin] = Math.Max(peakBefore[bin], peakBefore[bin - 1]);
            peakAfter[Bins - bin] = Math.Max(peakAfter[Bins - bin], peakAfter[Bins - bin + 1]);
        }

        double from = _heavy.Mean + (tilt > 0 ? Tune.Get("j1", 2.5) * _heavy.Deviation : 0);
        double ratio = 10;
        foreach (int width in WindowWidths)
        {
            double errors = caution + (Tune.Get("zs", 0.6) * Math.Sqrt(2 * Math.Log((double)Bins / width)));
            for (int start = 0, end = width; end <= Bins; start++, end++)
            {
                double middle = _low + (_bin * (start + end) / 2);
                double peak = Math.Min(peakBefore[start], peakAfter[end]);
                if (peak > 0 && middle > from && middle < _light.Mean + (tilt > 0 ? _light.Deviation : 0))
                {
                    double lone = _rowWeight * factors[(start + end) / 2];
                    ratio = Math.Min(ratio, Bound(sums[end] - sums[start], squares[end] - squares[start], errors, lone) / width / peak);
                }
            }
        }

        return ratio;
    }

    /// <summary>A confidence bound on a weighted Poisson count, by the square-root transform.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Bound(double weight, double squaredWeight, double errors, double lone)
    {
        double rowWeight = (squaredWeight + (lone * lone)) / (weight + lone + 1e-30);
        double root = Math.Sqrt(Math.Max(0, weight + (0.375 * lone))) + (errors / 2 * Math.Sqrt(Math.Max(0, rowWeight)));
        return root > 0 ? root * root : 0;
    }

    private (double[] Sums, double[] Squares) Accumulate(double tilt, out double[] factors)
    {
        var sums = new double[Bins + 1];
        var squares = new double[Bins + 1];
        factors = new double[Bins];
        double body = (Tune.Get("body", 3) * _heavy.Deviation) + 1e-12;
        for (int bin = 0; bin < Bins; bin++)
        {
            double distance = (_low + ((bin + 0.5) * _bin) - _heavy.Mean) / body;
            factors[bin] = distance > 1 && tilt > 0 ? Math.Pow(distance, tilt) : 1;
            sums[bin + 1] = sums[bin] + (_weights[bin] * factors[bin]);
            squares[bin + 1] = squares[bin] + (_squaredWeights[bin] * factors[bin] * factors[bin]);
        }

        return (sums, squares);
    }
}

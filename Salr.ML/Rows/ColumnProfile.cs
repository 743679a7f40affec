namespace Salr.ML.Rows;

/// <summary>What a sample says of one feature: its scale without wild outliers, its ties, and where it is clipped.</summary>
internal sealed class ColumnProfile
{
    /// <summary>The share of the rows left out at each end to find the range of the ordinary ones.</summary>
    private const double TailShare = 0.01;

    /// <summary>Up to this share is left out if it lies <see cref="CodeRanges"/> away, as a code such as -9999 does.</summary>
    private const double CodeShare = 0.15;

    private const double CodeRanges = 40;

    /// <summary>A value is wild this many ranges beyond the ordinary ones: about 25 deviations, for a normal column.</summary>
    private const double WildRanges = 5;

    /// <summary>An end value is a clip when it is this much more common than its neighbour. Counts of 0 seldom are.</summary>
    private const double ClipExcess = 3;

    /// <summary>The deepest that clipped rows are spread, in units. Deeper would make their column outweigh the others.</summary>
    private const double DeepestClip = 1.5;

    private readonly double[] _levels;
    private readonly double[] _shares;
    private readonly double _lowestTame;
    private readonly double _highestTame;
    private readonly int _rows;

    public ColumnProfile(RowSample sample, int column, double? unit, bool findClips)
    {
        double[] values = Array.ConvertAll(sample.Rows, row => row[column]);
        double[] weights = [.. sample.Weights];
        Array.Sort(values, weights);
        _rows = values.Length;
        (_levels, _shares) = Levels(values, weights);
        (_lowestTame, _highestTame) = TameRange(values);
        (double center, double deviation) = MeanAndDeviation();
        IsConstant = !(deviation > 0 && double.IsFinite(1 / deviation));
        Scale = new ColumnScale(column, center, unit ?? (IsConstant ? 1 : deviation));
        if (findClips && !IsConstant)
        {
            Scale = WithClips(Scale);
            Scale = unit is null ? WithRoomToSpread(Scale) : Scale;
        }
    }

    public ColumnScale Scale { get; }

    public bool IsConstant { get; }

    /// <summary>Whether values repeat so often that the gaps between them could pass for valleys.</summary>
    public bool HasTies => !IsConstant && _levels.Length < 0.7 * _rows;

    public bool IsWild(double value) => value < _lowestTame || value > _highestTame;

    /// <summary>The width, in units, of the step of the scale on which a value was recorded.</summary>
    public double StepAt(double value) => Array.BinarySearch(_levels, value) is >= 0 and int level ? StepAt(level) : 0;

    private double StepAt(int level)
    {
        // An end level has one gap, which may be a real one, so it takes the step of the level next to it.
        level = _levels.Length == 2 ? 1 : Math.Clamp(level, 1, _levels.Length - 2);
        double below = _levels[level] - _levels[level - 1];
        double above = level + 1 < _levels.Length ? _levels[level + 1] - _levels[level] : below;
        return Math.Min(below, above) / Scale.Unit;
    }

    private static (double[] Levels, double[] Shares) Levels(double[] sorted, double[] weights)
    {
        double total = System.Numerics.Tensors.TensorPrimitives.Sum<double>(weights);
        var levels = new double[sorted.Length];
        var shares = new double[sorted.Length];
        int count = 0;
        for (int row = 0; row < sorted.Length; row++)
        {
            if (row == 0 || sorted[row] != sorted[row - 1])
            {
                levels[count++] = sorted[row];
            }

            shares[count - 1] += weights[row] / total;
        }

        return (levels[..count], shares[..count]);
    }

    private static (double Lowest, double Highest) TameRange(double[] sorted)
    {
        (double low, double high) = Central(sorted, TailShare);
        (double innerLow, double innerHigh) = Central(sorted, CodeShare);
        if (innerHigh > innerLow && high - low > CodeRanges * (innerHigh - innerLow))
        {
            (low, high) = (innerLow, innerHigh);
        }

        double reach = high > low ? WildRanges * (high - low) : double.PositiveInfinity;
        return (low - reach, high + reach);
    }

    private static (double Low, double High) Central(double[] sorted, double tailShare)
    {
        int tail = sorted.Length < 8 ? 0 : Math.Max(1, (int)(tailShare * sorted.Length));
        return (sorted[tail], sorted[^(tail + 1)]);
    }

    private (double Mean, double Deviation) MeanAndDeviation()
    {
        int first = Array.FindIndex(_levels, level => !IsWild(level));
        int last = Array.FindLastIndex(_levels, level => !IsWild(level));

        // Working in shares of the range keeps the squares finite for any doubles.
        double range = _levels[last] - _levels[first];
        double total = 0;
        double sum = 0;
        double squares = 0;
        for (int level = first; level <= last && range > 0; level++)
        {
            double offset = (_levels[level] - _levels[first]) / range;
            total += _shares[level];
            sum += _shares[level] * offset;
            squares += _shares[level] * offset * offset;
        }

        double mean = range > 0 ? sum / total : 0;
        double variance = range > 0 ? Math.Max(0, (squares / total) - (mean * mean)) : 0;
        return (_levels[first] + (mean * range), Math.Sqrt(variance) * range);
    }

    /// <summary>
    /// Widens the unit by the variance that spreading ties and clips will add, so that the column gains no weight by it.
    /// </summary>
    private ColumnScale WithRoomToSpread(ColumnScale scale)
    {
        double variance =
            1 + (Math.PI / 2 * ((_shares[0] * Math.Pow(scale.FloorDepth, 2)) + (_shares[^1] * Math.Pow(scale.CeilingDepth, 2))));
        for (int level = 0; level < _levels.Length && HasTies; level++)
        {
            variance += IsWild(_levels[level]) ? 0 : _shares[level] * Math.Pow(StepAt(level), 2) / 6;
        }

        double growth = Math.Sqrt(variance);
        return scale with
        {
            Unit = scale.Unit * growth,
            FloorDepth = scale.FloorDepth / growth,
            CeilingDepth = scale.CeilingDepth / growth,
        };
    }

    private ColumnScale WithClips(ColumnScale scale)
    {
        double below = ClipDepth(0, 1, scale.Unit);
        double above = ClipDepth(_levels.Length - 1, -1, scale.Unit);
        return scale with
        {
            Floor = below > 0 ? _levels[0] : scale.Floor,
            FloorDepth = below,
            Ceiling = above > 0 ? _levels[^1] : scale.Ceiling,
            CeilingDepth = above,
        };
    }

    /// <summary>The mean depth of a half-normal that holds an end level's rows and continues the density beside it.</summary>
    private double ClipDepth(int end, int inward, double unit)
    {
        double clipped = _shares[end];
        if (clipped < ClipExcess * _shares[end + inward] || clipped * _rows < 4 || IsWild(_levels[end]))
        {
            return 0;
        }

        double beside = 0;
        int level = end;
        while (beside < 0.3 * Math.Min(clipped, 1 - clipped) && level + inward >= 0 && level + inward < _levels.Length)
        {
            level += inward;
            beside += _shares[level];
        }

        double density = beside * unit / Math.Abs(_levels[level] - _levels[end]);
        return Math.Min(DeepestClip, 2 / Math.PI * clipped / density);
    }
}

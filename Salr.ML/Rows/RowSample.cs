namespace Salr.ML.Rows;

/// <summary>Rows in the input's units, each with the weight of the rows that it stands for.</summary>
internal sealed record RowSample(double[][] Rows, double[] Weights)
{
    public int Count => Rows.Length;

    public RowSample Subset(IReadOnlyList<int> rows) =>
        new([.. rows.Select(row => Rows[row])], [.. rows.Select(row => Weights[row])]);

    /// <summary>
    /// The rows' standard scores, one column after another; with <paramref name="expected"/>, plus their overshoots.
    /// </summary>
    public float[][] Scores(ColumnScale[] scales, bool expected)
    {
        float[][] scores = Array.ConvertAll(scales, _ => new float[Lanes.Pad(Count)]);
        for (int row = 0; row < Count; row++)
        {
            for (int axis = 0; axis < scales.Length; axis++)
            {
                double value = Rows[row][scales[axis].Column];
                scores[axis][row] = scales[axis].Score(value) + (expected ? scales[axis].Overshoot(value) : 0);
            }
        }

        return scores;
    }

    /// <summary>The weighted mean of the rows.</summary>
    public double[] Mean() => Mean([.. Enumerable.Range(0, Count)], Array.ConvertAll(Rows, _ => 1f));

    /// <summary>The weighted mean of some rows, each also weighted by its share.</summary>
    public double[] Mean(IReadOnlyList<int> rows, IReadOnlyList<float> shares)
    {
        // Summing differences from one row keeps a large offset from costing precision.
        double[] origin = Rows[rows[0]];
        var sum = new double[origin.Length];
        double total = double.Epsilon;
        for (int i = 0; i < rows.Count; i++)
        {
            double weight = Weights[rows[i]] * shares[i];
            double[] row = Rows[rows[i]];
            total += weight;
            for (int column = 0; column < sum.Length; column++)
            {
                sum[column] += weight * (row[column] - origin[column]);
            }
        }

        return [.. sum.Select((value, column) => origin[column] + (value / total))];
    }
}

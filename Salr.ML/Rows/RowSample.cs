namespace Salr.ML.Rows;

/// <summary>Rows in the input's units, each with the weight of the rows that it stands for.</summary>
internal sealed record RowSample(double[][] Rows, double[] Weights)
{
    public int Count => Rows.Length;

    public RowSample Subset(IReadOnlyList<int> rows) => new([.. rows.Select(row => Rows[row])], [.. rows.Select(row => Weights[row])]);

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

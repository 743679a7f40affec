namespace Salr.ML.Samples;

/// <summary>A seeded, endless population. Any row can be drawn by its number, so a long table needs no memory.</summary>
/// <param name="Columns">The number of features.</param>
/// <param name="Fill">Writes one row from the random numbers given, and returns its class, from 1.</param>
internal sealed record GeneratedTable(int Columns, Func<SeededRandom, float[], int> Fill)
{
    public int Draw(int seed, long row, float[] values) => Fill(new SeededRandom(seed, row), values);

    public (float[][] Rows, int[] Classes) Take(int rows, int seed)
    {
        var values = new float[rows][];
        var classes = new int[rows];
        for (int row = 0; row < rows; row++)
        {
            values[row] = new float[Columns];
            classes[row] = Draw(seed, row, values[row]);
        }

        return (values, classes);
    }

    /// <summary>The same table with columns of standard normal noise added.</summary>
    public GeneratedTable WithNoise(int columns) => new(Columns + columns, (random, values) =>
    {
        int label = Fill(random, values);
        for (int column = Columns; column < values.Length; column++)
        {
            values[column] = (float)random.NextGaussian();
        }

        return label;
    });
}

using Microsoft.ML;
using Salr.ML.Samples;

namespace Salr.ML;

/// <summary>
/// Made-up tables whose truth is known, for trying things out. Rows are drawn as they are read, and take no memory.
/// </summary>
public static class SampleTables
{
    /// <summary>
    /// Cells with five markers: one large population, three arms of 2.5%, 2% and 1.5% that run out from it and have no
    /// density peak, and a small cluster of 0.2%.
    /// </summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="seed">The seed of the random numbers. The same seed gives the same rows.</param>
    /// <returns>
    /// The columns <c>Features</c>, a vector of floats whose slots are named CD3, CD4, CD8, CD19 and CD25, and
    /// <c>Label</c>, a float: 1 for the large population, 2 to 4 for the arms, and 5 for the small cluster.
    /// </returns>
    public static IDataView RareArms(long rows = 100_000, int seed = 0)
    {
        Guard.AtLeast(rows, 1, nameof(rows));
        GeneratedTable table = Populations.RareArms();
        return new GeneratedView(["CD3", "CD4", "CD8", "CD19", "CD25"], rows, (row, values) => table.Draw(seed, row, values));
    }
}

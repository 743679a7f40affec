namespace Salr.ML.Joining;

/// <summary>How much it takes to show that a valley is no accident.</summary>
/// <param name="FewestRows">The fewest rows of a cluster.</param>
/// <param name="Rows">The rows of all the groups together.</param>
/// <param name="MostGroups">No group is taken to be the best of more than this many.</param>
internal sealed record Evidence(int FewestRows, int Rows, double MostGroups = double.PositiveInfinity)
{
    /// <summary>
    /// How many tries chance has had at a valley beside a group of some size. The table holds so many such groups, and any two
    /// could have been the pair.
    /// </summary>
    public double Tries(int rows) => Math.Pow(Math.Min(MostGroups, (double)Rows / rows), 2);
}

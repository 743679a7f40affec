using Salr.ML.Mixtures;

namespace Salr.ML.Search;

/// <summary>The attractive extents that a search tries. No one extent suits every cluster.</summary>
internal static class Extents
{
    public const int Count = 2;

    /// <summary>Each extent is this share of the one before.</summary>
    private const double Step = 0.65;

    /// <summary>The widest for some points: their root mean square distance from their mean.</summary>
    public static double Widest(PointSet view) => Math.Max(1e-4, Math.Sqrt(view.Dimensions) * Moments.Of(view).Spread);

    public static double At(double widest, int step) => widest * Math.Pow(Step, step);

    /// <summary>Every replicate at every extent in the first search, and half of them in each of the many later ones.</summary>
    public static int Runs(SalrOptions options, View view)
    {
        int replicates = options.Replicates ?? 1;
        return Count * (view.IsFirst ? replicates : (replicates + 1) / 2);
    }
}

using Salr.ML.Particles;

namespace Salr.ML.Wells;

/// <summary>The confining potential of a table. Places are in the coordinates of the points that it was made from.</summary>
internal interface ILandscape
{
    /// <summary>The density at which V is 1, as a share of the total weight.</summary>
    double Floor { get; }

    double Potential(float[] place);

    /// <summary>Places that cover the band of the potential, among which particles may start.</summary>
    IReadOnlyList<float[]> Sites(double lowest, double highest);

    /// <summary>The well for one run, in a solver space that is the landscape's own times <paramref name="scale"/>.</summary>
    IWell CreateWell(double scale);
}

/// <summary>The inverse-density potential, V = min(1.5, floor / density).</summary>
internal static class InverseDensity
{
    public const float Highest = 1.5f;

    public static float Potential(float density, float floor) => density * Highest > floor ? floor / density : Highest;

    /// <summary>
    /// The floor for densities taken at the rows of a sample: low enough that nearly every row is inside the well, but
    /// above the peak that a lone row makes.
    /// </summary>
    public static float Floor(float[] densities, float lonePeak) => Math.Max(
        0.5f * MathNet.Numerics.Statistics.ArrayStatistics.QuantileInplace(densities, 0.02),
        1.2f * lonePeak);
}

namespace Salr.ML.Imaging;

/// <summary>The measures of a disc in 2-D and of a ball in 3-D.</summary>
internal static class Ball
{
    public static double Volume(double radius, int dimensions) =>
        Math.PI * radius * radius * (dimensions == 2 ? 1 : 4 * radius / 3);

    public static double Surface(double radius, int dimensions) => Math.Tau * radius * (dimensions == 2 ? 1 : 2 * radius);

    public static double Radius(double volume, int dimensions) =>
        dimensions == 2 ? Math.Sqrt(volume / Math.PI) : Math.Cbrt(0.75 * volume / Math.PI);
}

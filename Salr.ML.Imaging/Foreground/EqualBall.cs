namespace Salr.ML.Imaging.Foreground;

/// <summary>Converts between a count of voxels and the radius of the disc or ball that they would fill.</summary>
internal static class EqualBall
{
    public static double Size(double radius, VoxelSpacing spacing, bool isStack) =>
        Math.PI * radius * radius / (spacing.X * spacing.Y) * (isStack ? 4 * radius / (3 * spacing.Z) : 1);

    public static double Radius(double size, VoxelSpacing spacing, bool isStack)
    {
        double units = size / Size(1, spacing, isStack);
        return isStack ? Math.Cbrt(units) : Math.Sqrt(units);
    }
}

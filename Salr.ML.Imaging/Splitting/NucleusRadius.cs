namespace Salr.ML.Imaging;

/// <summary>A typical radius in pixel widths, and how much evidence is behind it. The weight is 0 for an empty mask.</summary>
internal readonly record struct RadiusEstimate(double Radius, double Weight);

/// <summary>Estimates the radius of the disc or ball as large as a typical nucleus.</summary>
internal static class NucleusRadius
{
    public static RadiusEstimate Estimate(ReadOnlySpan<byte> mask, MaskGrid grid)
    {
        MaskObject[] objects = ConnectedComponents.Objects(mask, grid);
        double voxel = grid.AspectY * grid.AspectZ;
        IEnumerable<double> radii = objects.Select(
            item => grid.Depth > 1 ? Math.Cbrt(item.Area * voxel * 0.75 / Math.PI) : Math.Sqrt(item.Area * voxel / Math.PI));
        return new RadiusEstimate(Pool(radii.Select(radius => new RadiusEstimate(radius, radius))) ?? 0, objects.Length);
    }

    /// <summary>The weighted median of several estimates, or null when none has weight.</summary>
    public static double? Pool(IEnumerable<RadiusEstimate> estimates)
    {
        RadiusEstimate[] sorted = [.. estimates.Where(item => item.Weight > 0).OrderBy(item => item.Radius)];
        double remaining = sorted.Sum(item => item.Weight) / 2;
        foreach (RadiusEstimate estimate in sorted)
        {
            remaining -= estimate.Weight;
            if (remaining <= 0)
            {
                return estimate.Radius;
            }
        }

        return null;
    }
}

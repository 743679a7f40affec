namespace Salr.ML.Imaging;

/// <summary>A typical radius in pixel widths, and how much evidence is behind it. The weight is 0 for an empty mask.</summary>
internal readonly record struct RadiusEstimate(double Radius, double Weight);

/// <summary>
/// Estimates the radius of the disc or ball as large as a typical nucleus: each of a sample of objects is shared among
/// the peaks of its distance transform, and the median share is taken.
/// </summary>
internal static class NucleusRadius
{
    /// <summary>How many foreground pixels, evenly spread, choose the objects to measure.</summary>
    private const int Probes = 100;

    /// <summary>An object in a larger box than this is measured in a few windows of this size.</summary>
    private const double MostPixels = 500_000;
    private const int MostWindows = 4;

    /// <summary>
    /// So many holes, each of a few pixels or more, are the gaps in a sheet of nuclei. Fewer are mostly flaws of the
    /// mask.
    /// </summary>
    private const int HolesInSheet = 50;
    private const int SmallestGap = 3;

    /// <summary>
    /// Outside a sheet, holes under this share of the object are taken for flaws, and round ones under the second.
    /// </summary>
    private const double FlawShare = 0.02;
    private const double RoundFlawShare = 0.15;

    public static RadiusEstimate Estimate(ReadOnlySpan<byte> mask, MaskGrid grid) =>
        Estimate(ConnectedComponents.Objects(mask, grid), grid, Workers.Of(1));

    public static RadiusEstimate Estimate(MaskObject[] objects, MaskGrid grid, Workers workers)
    {
        double step = objects.Sum(item => (double)item.Area) / Probes;
        double passed = step / 2;
        var probed = new List<(MaskObject Item, double Volume)>();
        foreach (MaskObject item in objects)
        {
            double probes = Math.Floor((passed + item.Area) / step) - Math.Floor(passed / step);
            passed += item.Area;
            if (probes > 0)
            {
                probed.Add((item, probes * step * grid.VoxelVolume));
            }
        }

        RadiusEstimate[] estimates = workers.Map(probed.Count, i =>
        {
            // A nucleus weighs as its radius, so that neither specks by their number nor a blot by its size prevails.
            double radius = Measure(probed[i].Item, grid);
            return new RadiusEstimate(
                radius, probed[i].Volume / Ball.Volume(radius, grid.Dimensions) * Math.Max(0.001, radius - 2));
        });
        return new RadiusEstimate(Pool(estimates) ?? 0, estimates.Sum(estimate => estimate.Weight));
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

    private static double Measure(MaskObject item, MaskGrid grid)
    {
        MaskObject[] parts = Window.Of(item).Volume <= MostPixels ? [item] : [.. Excerpts(item, grid)];
        double volume = parts.Sum(part => (double)part.Area) * grid.VoxelVolume;
        return Ball.Radius(volume / parts.Sum(part => CountPeaks(part, grid)), grid.Dimensions);
    }

    private static IEnumerable<MaskObject> Excerpts(MaskObject item, MaskGrid grid)
    {
        double reach = Math.Pow(MostPixels * grid.VoxelVolume, 1.0 / grid.Dimensions) / 2;
        for (int i = 0; i < MostWindows; i++)
        {
            PixelRun run = item.Runs[(int)((i + 0.5) * item.Runs.Length / MostWindows)];
            int x = run.X + (run.Length / 2);
            yield return new Window(x, run.Y, run.Z, x, run.Y, run.Z).Grown(reach, grid).Crop(item).MaxBy(part => part.Area)!;
        }
    }

    private static int CountPeaks(MaskObject item, MaskGrid grid)
    {
        var patch = new Patch(item, grid, Window.Of(grid), cellSize: 0);
        bool sheet = patch.Holes().Count(hole => hole.Area >= SmallestGap) >= HolesInSheet;
        patch.FillHoles(
            sheet ? SmallestGap : Math.Max(SmallestGap, FlawShare * item.Area), sheet ? SmallestGap : RoundFlawShare * item.Area);
        return DepthPeaks.Count(patch, patch.Depths());
    }
}

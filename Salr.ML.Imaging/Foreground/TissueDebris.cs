using System.Numerics.Tensors;
using Salr.ML.Imaging.Measuring;

namespace Salr.ML.Imaging.Foreground;

/// <summary>
/// Cytoplasm and fibres take up some haematoxylin too, and have edges as sharp as a nucleus's. What tells their scraps
/// from nuclei is that they are both paler and smaller, which can be judged only once the clumps are split.
/// </summary>
internal static class TissueDebris
{
    // A nucleus's stain counts from the level under which this share of the tissue lies, so clean slides keep pale nuclei.
    private const double TissueShare = 0.95;

    // The stain of an object under the typical area is discounted by this power of its area.
    private const double SmallnessPower = 0.8;

    // An object stays if it has this share of the stain of a good nucleus, which is one at this quantile.
    // More drops more debris, and more pale nuclei with it.
    private const double LeastShare = 0.22;
    private const double GoodQuantile = 0.7;

    /// <summary>Erases the scraps from the labels and the mask, and numbers the rest afresh.</summary>
    public static SplitResult Remove(SplitResult split, byte[] mask, MaskGrid grid, NuclearSignal signal)
    {
        MaskObject[] regions = RegionMeasurer.Regions(split, mask, grid, out _);
        double tissue = TissueLevel(mask, signal);
        Candidate[] found =
            Array.ConvertAll(regions, region => new Candidate(region.Area, MeanOf(region, grid, signal) - tissue));
        double typicalArea = Statistics.Quantile(found, item => item.Area, item => item.Weight, 0.5);
        double Score(Candidate item) => item.Stain * Math.Pow(Math.Min(1, item.Area / typicalArea), SmallnessPower);
        double least = LeastShare * Statistics.Quantile(found, Score, item => item.Weight, GoodQuantile);
        var kept = new List<SplitNucleus>();
        for (int i = 0; i < regions.Length; i++)
        {
            if (Score(found[i]) >= least)
            {
                kept.Add(split.Nuclei[i]);
                regions[i].Fill(split.Labels, grid, kept.Count);
            }
            else
            {
                regions[i].Fill(split.Labels, grid, 0);
                regions[i].Fill<byte>(mask, grid, 0);
            }
        }

        return split with { Nuclei = [.. kept] };
    }

    private static double TissueLevel(byte[] mask, NuclearSignal signal)
    {
        const int Probes = 1 << 14;
        Extent extent = signal.Extent;
        int step = Math.Max(1, (int)Math.Sqrt(extent.Count / Probes));
        var row = new float[extent.Width];
        var levels = new List<float>();
        for (int y = 0; y < extent.Rows; y += step)
        {
            signal.ReadRow(y * extent.Width, row);
            for (int x = 0; x < extent.Width; x += step)
            {
                if (mask[(y * extent.Width) + x] == 0)
                {
                    levels.Add(row[x]);
                }
            }
        }

        levels.Sort();
        return levels.ElementAtOrDefault((int)(TissueShare * levels.Count));
    }

    private static double MeanOf(MaskObject region, MaskGrid grid, NuclearSignal signal)
    {
        var buffer = new float[region.MaxX - region.MinX + 1];
        double sum = 0;
        foreach (PixelRun run in region.Runs)
        {
            Span<float> values = buffer.AsSpan(0, run.Length);
            signal.ReadRow(grid.IndexOf(run), values);
            sum += TensorPrimitives.Sum<float>(values);
        }

        return sum / region.Area;
    }

    private readonly record struct Candidate(double Area, double Stain)
    {
        /// <summary>Its say in what is typical, of which debris has little however much of it there is.</summary>
        public double Weight => Area * Math.Pow(Math.Max(0, Stain), 2);
    }
}

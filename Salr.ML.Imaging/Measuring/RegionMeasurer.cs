using MathNet.Numerics.LinearAlgebra;

namespace Salr.ML.Imaging.Measuring;

/// <summary>Measures the nuclei of a label image.</summary>
internal static class RegionMeasurer
{
    /// <param name="split">The labels and their centres.</param>
    /// <param name="regions">The pixels of each label.</param>
    /// <param name="clumpSizes">The number of nuclei in each label's clump.</param>
    /// <param name="grid">The size of the labels.</param>
    /// <param name="channels">The channels whose intensity is measured.</param>
    /// <param name="parallel">Threads and cancellation.</param>
    public static Nucleus[] Measure(
        SplitResult split,
        MaskObject[] regions,
        int[] clumpSizes,
        MaskGrid grid,
        IReadOnlyList<Samples> channels,
        ParallelOptions parallel)
    {
        var nuclei = new Nucleus[regions.Length];
        Parallel.For(0, regions.Length, parallel, i =>
        {
            MaskObject region = regions[i];
            (double longest, double shortest) = PrincipalVariances(region, grid);
            bool isStack = grid.Depth > 1;

            // An ellipse's variance along an axis is a sixteenth of the axis squared; an ellipsoid's is a twentieth.
            double axisFactor = isStack ? 20 : 16;
            nuclei[i] = new Nucleus
            {
                Label = i + 1,
                X = split.Nuclei[i].X,
                Y = split.Nuclei[i].Y,
                Z = split.Nuclei[i].Z,
                Area = region.Area,
                Perimeter = isStack ? double.NaN : Perimeter.Of(region),
                MajorAxis = Math.Sqrt(axisFactor * longest),
                MinorAxis = Math.Sqrt(axisFactor * shortest),
                Eccentricity = isStack ? double.NaN : longest == 0 ? 0 : Math.Sqrt(1 - (shortest / longest)),
                Solidity = (double)region.Area / (isStack ? ConvexVolume.Of(region) : ConvexArea.Of(region)),
                Intensities = [.. channels.Select(channel => Intensity(region, grid, channel))],
                ClumpSize = clumpSizes[i],
                TouchesEdge = region.TouchesEdge(grid),
            };
        });
        return nuclei;
    }

    /// <summary>The pixels of each label, and the number of nuclei in its clump.</summary>
    public static MaskObject[] Regions(SplitResult split, byte[] mask, MaskGrid grid, out int[] clumpSizes)
    {
        var runs = new List<PixelRun>();
        var owners = new List<int>();
        clumpSizes = new int[split.Nuclei.Length];
        foreach (MaskObject clump in ConnectedComponents.Objects(mask, grid))
        {
            int first = owners.Count;
            foreach (PixelRun run in clump.Runs)
            {
                ReadOnlySpan<int> rest = split.Labels.AsSpan(grid.IndexOf(run), run.Length);
                while (!rest.IsEmpty)
                {
                    int length = rest.IndexOfAnyExcept(rest[0]) is > 0 and int end ? end : rest.Length;
                    runs.Add(run with { X = run.End - rest.Length, Length = length });
                    owners.Add(rest[0] - 1);
                    rest = rest[length..];
                }
            }

            HashSet<int> members = [.. owners[first..]];
            foreach (int member in members)
            {
                clumpSizes[member] = members.Count;
            }
        }

        return ConnectedComponents.Group([.. runs], [.. owners], split.Nuclei.Length);
    }

    private static (double Longest, double Shortest) PrincipalVariances(MaskObject region, MaskGrid grid)
    {
        PixelRun first = region.Runs[0];
        double meanX = 0, meanY = 0, meanZ = 0;
        double xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0;
        foreach (PixelRun run in region.Runs)
        {
            double share = (double)run.Length / region.Area;
            double x = run.X + ((run.Length - 1) / 2.0) - first.X;
            double y = (run.Y - first.Y) * grid.AspectY;
            double z = (run.Z - first.Z) * grid.AspectZ;
            (meanX, meanY, meanZ) = (meanX + (share * x), meanY + (share * y), meanZ + (share * z));
            xx += share * ((x * x) + ((((double)run.Length * run.Length) - 1) / 12));
            xy += share * x * y;
            xz += share * x * z;
            yy += share * y * y;
            yz += share * y * z;
            zz += share * z * z;
        }

        (xx, xy, xz) = (xx - (meanX * meanX), xy - (meanX * meanY), xz - (meanX * meanZ));
        (yy, yz, zz) = (yy - (meanY * meanY), yz - (meanY * meanZ), zz - (meanZ * meanZ));
        if (grid.Depth == 1)
        {
            double halfGap = double.Hypot((xx - yy) / 2, xy);
            return (((xx + yy) / 2) + halfGap, Math.Max(0, ((xx + yy) / 2) - halfGap));
        }

        Matrix<double> covariance = Matrix<double>.Build.Dense(3, 3, [xx, xy, xz, xy, yy, yz, xz, yz, zz]);
        Vector<double> variances = covariance.Evd(Symmetricity.Symmetric).D.Diagonal();
        return (variances.Maximum(), Math.Max(0, variances.Minimum()));
    }

    private static ChannelIntensity Intensity(MaskObject region, MaskGrid grid, Samples channel)
    {
        // Sums are taken about the first value, so that a large offset costs the spread no precision.
        var buffer = new double[region.MaxX - region.MinX + 1];
        channel.CopyTo(grid.IndexOf(region.Runs[0]), buffer.AsSpan(0, 1));
        double origin = buffer[0];
        double sum = 0;
        double squares = 0;
        foreach (PixelRun run in region.Runs)
        {
            Span<double> values = buffer.AsSpan(0, run.Length);
            channel.CopyTo(grid.IndexOf(run), values);
            foreach (double value in values)
            {
                sum += value - origin;
                squares += (value - origin) * (value - origin);
            }
        }

        double mean = sum / region.Area;
        double variance = Math.Max(0, (squares / region.Area) - (mean * mean));
        return new ChannelIntensity(origin + mean, Math.Sqrt(variance), sum + (origin * region.Area));
    }
}

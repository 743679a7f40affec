using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML.Imaging;

/// <summary>A nucleus's place in the image, in pixel widths along every axis, and the ellipsoid that claims its pixels.</summary>
internal readonly record struct NucleusSite(Vector3 Center, Ellipsoid Shape)
{
    public NucleusSite Moved(Vector3 offset) => new(Center + offset, Shape with { Center = Shape.Center + offset });
}

/// <summary>A nucleus's centre, in pixel widths along every axis, and its pixels.</summary>
internal readonly record struct PaintedNucleus(Vector3 Center, MaskObject Pixels);

/// <summary>Gives every pixel of a clump to one nucleus, so that each nucleus is one connected piece.</summary>
internal static class ClumpPainter
{
    public static PaintedNucleus[] Paint(MaskObject clump, MaskGrid grid, NucleusSite[] sites)
    {
        if (sites.Length < 2)
        {
            return [new PaintedNucleus(sites.Length == 1 ? sites[0].Center : clump.Centroid() * grid.Aspect, clump)];
        }

        (List<PixelRun> runs, List<int> owners) = Claim(clump, grid, sites);
        ReadOnlySpan<PixelRun> cutRuns = CollectionsMarshal.AsSpan(runs);
        int[] labels = [.. owners];
        StrayPieces.Rejoin(cutRuns, labels, sites.Length);

        // A site that claimed no pixel is no nucleus.
        var numbers = new Dictionary<int, int>();
        foreach (ref int label in labels.AsSpan())
        {
            numbers.TryAdd(label, numbers.Count);
            label = numbers[label];
        }

        MaskObject[] pixels = ConnectedComponents.Group(cutRuns, labels, numbers.Count);
        var nuclei = new PaintedNucleus[pixels.Length];
        foreach ((int site, int number) in numbers)
        {
            nuclei[number] = new PaintedNucleus(sites[site].Center, pixels[number]);
        }

        return nuclei;
    }

    /// <summary>Cuts the clump's runs wherever the site of lowest power changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (List<PixelRun> Runs, List<int> Owners) Claim(MaskObject clump, MaskGrid grid, NucleusSite[] sites)
    {
        var runs = new List<PixelRun>(2 * clump.Runs.Length);
        var owners = new List<int>(2 * clump.Runs.Length);
        var index = new SiteIndex(sites);
        foreach (PixelRun run in clump.Runs)
        {
            var y = (float)(run.Y * grid.AspectY);
            var z = (float)(run.Z * grid.AspectZ);
            int start = run.X;
            int current = -1;
            for (int x = run.X; x < run.End; x += Vector<float>.Count)
            {
                (int[] numbers, Ellipsoid[] shapes) = index.Near(new Vector3(x, y, z));
                Vector<int> nearest = Ellipsoid.Owners(shapes, new Vector<float>(x) + Vector<float>.Indices, y, z);
                int lanes = nearest == new Vector<int>(nearest[0]) ? 1 : Math.Min(Vector<float>.Count, run.End - x);
                for (int lane = 0; lane < lanes; lane++)
                {
                    int owner = numbers[nearest[lane]];
                    if (owner != current && current >= 0)
                    {
                        runs.Add(run with { X = start, Length = x + lane - start });
                        owners.Add(current);
                        start = x + lane;
                    }

                    current = owner;
                }
            }

            runs.Add(run with { X = start, Length = run.End - start });
            owners.Add(current);
        }

        return (runs, owners);
    }
}

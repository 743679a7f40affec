using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>Turns a mask into labelled nuclei.</summary>
internal static class MaskSplitter
{
    /// <summary>Of pieces that are divided already, only those as large as two nuclei are looked at again.</summary>
    private const double RadiusOfPair = 1.4;

    public static SplitResult Split(SplitRequest request, CancellationToken cancellation = default)
    {
        Validate(request);
        cancellation.ThrowIfCancellationRequested();
        MaskGrid grid = request.Grid;
        MaskObject[] clumps = ConnectedComponents.Objects(request.Mask.Span, grid);
        var workers = Workers.Of(request.Threads, cancellation);
        double radius = request.Radius ?? NucleusRadius.Estimate(clumps, grid, workers).Radius;
        var splitter = new ClumpSplitter(request.Options, grid, radius, cancellation)
        {
            Margin = request.IsDivided ? CutMargin.OnceDivided : CutMargin.For(clumps, grid, radius),
            SmallestCut = request.IsDivided && request.Options.Refine ? RadiusOfPair * radius : 0,
            Candidates = request.Candidates,
        };
        var tiling = new Tiling(grid, radius);

        var tiles = new List<Tile>();
        var firstTiles = new int[clumps.Length + 1];
        for (int clump = 0; clump < clumps.Length; clump++)
        {
            tiles.AddRange(tiling.Cut(clumps[clump], clump));
            firstTiles[clump + 1] = tiles.Count;
        }

        NucleusSite[][] sites = workers.Map(
            tiles.Count, i => tiling.Split(clumps[tiles[i].Clump], tiles[i], splitter, new SeededRandom(request.Seed, i)));
        PaintedNucleus[][] painted = workers.Map(
            clumps.Length, i => ClumpPainter.Paint(clumps[i], grid, tiling.Join(sites.AsSpan(firstTiles[i]..firstTiles[i + 1]))));
        return Number(painted, grid, workers);
    }

    private static void Validate(SplitRequest request)
    {
        request.Options.Validate();
        Guard.Positive(request.Radius, nameof(request.Radius));
        Guard.AtLeast(request.Threads, 1, nameof(request.Threads));
        MaskGrid grid = request.Grid;
        Guard.InRange(grid.AspectY, 1e-3, 1e3, "The spacing in Y over that in X");
        Guard.InRange(grid.AspectZ, 1e-3, 1e3, "The spacing in Z over that in X");
        if (request.Mask.Length != (long)grid.Width * grid.Height * grid.Depth)
        {
            throw new ArgumentException(
                $"The mask has {request.Mask.Length} pixels, but its size is {grid.Width} x {grid.Height} x {grid.Depth}.",
                    nameof(request));
        }
    }

    private static SplitResult Number(PaintedNucleus[][] clumps, MaskGrid grid, Workers workers)
    {
        var firsts = new int[clumps.Length + 1];
        for (int clump = 0; clump < clumps.Length; clump++)
        {
            firsts[clump + 1] = firsts[clump] + clumps[clump].Length;
        }

        var result = new SplitResult(new int[grid.Length], new SplitNucleus[firsts[^1]]);
        workers.For(clumps.Length, clump =>
        {
            int next = firsts[clump];
            foreach (PaintedNucleus nucleus in clumps[clump])
            {
                Vector3 center = nucleus.Center / grid.Aspect;
                result.Nuclei[next++] = new SplitNucleus(center.X, center.Y, center.Z, clump + 1, clumps[clump].Length);
                nucleus.Pixels.Fill(result.Labels, grid, next);
            }
        });
        return result;
    }
}

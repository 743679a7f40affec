using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>A clump, or the part of a huge one that lies in <paramref name="Core"/>: one piece of parallel work.</summary>
internal readonly record struct Tile(int Clump, Window? Core);

/// <summary>
/// Cuts huge objects into overlapping windows. Every particle acts on every other, so a sheet of nuclei taken whole
/// would cost the square of its area; a nucleus's place depends only on its near neighbours.
/// </summary>
internal sealed class Tiling(MaskGrid grid, double radius)
{
    /// <summary>The side of a window's core, in radii. Larger cores repeat less work and hold more particles.</summary>
    private const double CoreRadii = 7;

    /// <summary>The rim around a core, in radii: enough to see the core's nuclei whole, and their neighbours' middles.</summary>
    private const double MarginRadii = 2.5;

    /// <summary>Objects of up to this many typical nuclei, in a box of up to ten times that, are taken whole.</summary>
    private const double MostNuclei2D = 50;
    private const double MostNuclei3D = 150;

    /// <summary>A share this many times the typical radius is a solid stretch with no outline, and not a nucleus.</summary>
    private const double SolidRadii = 3.5;

    /// <summary>How far, in radii, two windows may disagree about a centre near their border.</summary>
    private const float Slack = 0.4f;

    /// <summary>Below this, in pixel widths, windows would be all rim.</summary>
    private readonly float _radius = (float)Math.Max(radius, 3);

    public IEnumerable<Tile> Cut(MaskObject clump, int index)
    {
        double most = (grid.Depth > 1 ? MostNuclei3D : MostNuclei2D) * Ball.Volume(_radius, grid.Dimensions) / grid.VoxelVolume;
        if (clump.Area <= most && Window.Of(clump).Volume <= 10 * most)
        {
            return [new Tile(index, null)];
        }

        Vector3 sides = Vector3.Clamp(new Vector3((float)CoreRadii * _radius) / grid.Aspect, Vector3.One, new Vector3(1 << 29));
        (int width, int height, int depth) = ((int)sides.X, (int)sides.Y, (int)sides.Z);
        var corners = new SortedSet<(int Z, int Y, int X)>();
        foreach (PixelRun run in clump.Runs)
        {
            for (int x = run.X / width; x <= (run.End - 1) / width; x++)
            {
                corners.Add((run.Z / depth * depth, run.Y / height * height, x * width));
            }
        }

        return corners.Select(
            at => new Tile(index, new Window(at.X, at.Y, at.Z, at.X + width - 1, at.Y + height - 1, at.Z + depth - 1)));
    }

    /// <summary>The sites that lie in a tile.</summary>
    public NucleusSite[] Split(MaskObject clump, Tile tile, ClumpSplitter splitter, SeededRandom random)
    {
        if (tile.Core is not { } core)
        {
            return splitter.Split(clump, Window.Of(grid), random);
        }

        Window view = core.Grown(MarginRadii * _radius, grid);
        Vector3 low = (new Vector3(core.MinX, core.MinY, core.MinZ) * grid.Aspect) - new Vector3(Slack * _radius);
        Vector3 high = (new Vector3(core.MaxX, core.MaxY, core.MaxZ) * grid.Aspect) + new Vector3(Slack * _radius);
        return [.. view.Crop(clump)
            .Where(part => part.Area < view.Volume)
            .SelectMany(part => splitter.Split(part, view, random))
            .Where(site => Vector3.Clamp(site.Center, low, high) == site.Center && site.Shape.Radius < SolidRadii * _radius)];
    }

    /// <summary>Pools the sites of one object's tiles, less those that an earlier tile has found too.</summary>
    public NucleusSite[] Join(ReadOnlySpan<NucleusSite[]> tiles)
    {
        if (tiles.Length == 1)
        {
            return tiles[0];
        }

        float reach = 2 * Slack * _radius;
        var kept = new List<NucleusSite>();
        var buckets = new Dictionary<(int X, int Y, int Z), List<Vector3>>();
        foreach (NucleusSite[] tile in tiles)
        {
            NucleusSite[] fresh = Array.FindAll(tile, site => !Buckets.Around(Buckets.Of(site.Center, reach))
                .Any(bucket => buckets.GetValueOrDefault(
                    bucket)?.Exists(other => Vector3.Distance(other, site.Center) < reach) ?? false));
            foreach (NucleusSite site in fresh)
            {
                buckets.TryAdd(Buckets.Of(site.Center, reach), []);
                buckets[Buckets.Of(site.Center, reach)].Add(site.Center);
                kept.Add(site);
            }
        }

        return [.. kept];
    }
}

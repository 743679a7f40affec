using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>A lattice point inside a clump.</summary>
/// <param name="Position">Where it lies.</param>
/// <param name="Depth">Its distance to the background.</param>
/// <param name="AtEdge">Whether the image ends within a lattice step.</param>
internal readonly record struct InnerPoint(Vector3 Position, float Depth, bool AtEdge);

/// <summary>A concave outline point, and the outline points around it from the nearest outwards.</summary>
internal sealed record Notch(int[] Around, float[] Distances);

/// <summary>A clump as a few hundred points a nucleus at any magnification: all that the choice of cuts looks at.</summary>
internal sealed class ClumpSamples
{
    /// <summary>How far from a notch, in radii, a cut may end and still explain it in part.</summary>
    public const float NotchReach = 0.6f;

    /// <summary>Lattice steps to a radius. More place cuts better, at the cost of their square or cube.</summary>
    private const float StepsPerRadius2D = 8;
    private const float StepsPerRadius3D = 5;

    /// <summary>Gentler hollows than this are noise.</summary>
    private const float LeastConcavity = 0.01f;

    private readonly (int X, int Y, int Z) _stride;
    private readonly MaskGrid _lattice;
    private readonly Vector3 _corner;
    private readonly int[] _pointAt;

    /// <summary>Samples a patch for nuclei of about <paramref name="scale"/> in radius.</summary>
    public ClumpSamples(Patch patch, float[] depth, float scale, OutlinePoint[] outline)
    {
        Dimensions = patch.Grid.Dimensions;
        Scale = scale;
        CellSize = patch.Spacing.X;
        _stride = StrideFor(patch, scale);
        Pitch = new Vector3(_stride.X, _stride.Y, _stride.Z) * patch.Spacing;
        PointVolume = Pitch.X * Pitch.Y * (Dimensions == 3 ? Pitch.Z : 1);

        // The lattice has an empty rim, so that every inner point has a site on every side.
        MaskGrid grid = patch.Grid;
        _lattice = new MaskGrid(
            (grid.Width / _stride.X) + 3, (grid.Height / _stride.Y) + 3, Dimensions == 3 ? (grid.Depth / _stride.Z) + 3 : 1);
        _corner = (new Vector3(patch.View.MinX, patch.View.MinY, patch.View.MinZ) * patch.Spacing) - Pitch;
        _pointAt = new int[_lattice.Length];
        Array.Fill(_pointAt, -1);
        Inner = SampleInside(patch, depth);
        Neighbors = Link();
        Outline = outline;
        Notches = new Notch?[Outline.Length];
        float[] rows = Array.ConvertAll(outline, point => point.Position.Y);
        int[] byRow = [.. Enumerable.Range(0, outline.Length)];
        Array.Sort(rows, byRow);
        for (int i = 0; i < Outline.Length; i++)
        {
            Notches[i] = Outline[i].Concavity > LeastConcavity ? Surround(Outline[i].Position, rows, byRow) : null;
        }
    }

    public int Dimensions { get; }

    /// <summary>The radius that the sampling suits.</summary>
    public float Scale { get; }

    /// <summary>The width of the cells that the outline was read from.</summary>
    public float CellSize { get; }

    /// <summary>The lattice's steps.</summary>
    public Vector3 Pitch { get; }

    /// <summary>The area or volume that an inner point stands for.</summary>
    public float PointVolume { get; }

    public InnerPoint[] Inner { get; }

    /// <summary>For each inner point, the one before and the one after it along each axis; itself where there is none.</summary>
    public int[] Neighbors { get; }

    public OutlinePoint[] Outline { get; }

    /// <summary>For each outline point, its surroundings if it is concave.</summary>
    public Notch?[] Notches { get; }

    /// <summary>The lattice's steps in cells.</summary>
    public static (int X, int Y, int Z) StrideFor(Patch patch, float scale)
    {
        Vector3 cells = new Vector3(scale / (patch.Grid.Depth > 1 ? StepsPerRadius3D : StepsPerRadius2D)) / patch.Spacing;
        cells = Vector3.Max(Vector3.One, Vector3.Round(cells));
        return ((int)cells.X, (int)cells.Y, (int)cells.Z);
    }

    /// <summary>The inner point nearest to a position, or -1 if the lattice is empty there.</summary>
    public int PointAt(Vector3 position) => _pointAt[SiteOf(position)];

    private int SiteOf(Vector3 position)
    {
        var last = new Vector3(_lattice.Width - 1, _lattice.Height - 1, _lattice.Depth - 1);
        Vector3 site = Vector3.Clamp(Vector3.Round((position - _corner) / Pitch), Vector3.Zero, last);
        return _lattice.IndexOf((int)site.X, (int)site.Y, (int)site.Z);
    }

    private InnerPoint[] SampleInside(Patch patch, float[] depth)
    {
        Window view = patch.View;
        var points = new List<InnerPoint>();
        for (int z = view.MinZ; z <= view.MaxZ; z += _stride.Z)
        {
            bool planeAtEdge = Dimensions == 3 && (z == view.MinZ || z + _stride.Z > view.MaxZ);
            for (int y = view.MinY; y <= view.MaxY; y += _stride.Y)
            {
                bool rowAtEdge = planeAtEdge || y == view.MinY || y + _stride.Y > view.MaxY;
                int row = patch.Grid.IndexOf(0, y, z);
                int site = SiteOf(new Vector3(view.MinX, y, z) * patch.Spacing);
                for (int x = view.MinX; x <= view.MaxX; x += _stride.X, site++)
                {
                    if (patch.Inside[row + x] != 0)
                    {
                        bool atEdge = rowAtEdge || x == view.MinX || x + _stride.X > view.MaxX;
                        _pointAt[site] = points.Count;
                        points.Add(new InnerPoint(new Vector3(x, y, z) * patch.Spacing, depth[row + x], atEdge));
                    }
                }
            }
        }

        return [.. points];
    }

    private int[] Link()
    {
        int plane = _lattice.Width * _lattice.Height;
        ReadOnlySpan<int> offsets = [-1, 1, -_lattice.Width, _lattice.Width, -plane, plane];
        var neighbors = new int[Inner.Length * 2 * Dimensions];
        int next = 0;
        for (int site = 0; site < _pointAt.Length; site++)
        {
            for (int side = 0; _pointAt[site] >= 0 && side < 2 * Dimensions; side++)
            {
                int neighbor = _pointAt[site + offsets[side]];
                neighbors[next++] = neighbor < 0 ? _pointAt[site] : neighbor;
            }
        }

        return neighbors;
    }

    /// <summary>Looks only at the outline points whose rows, given in order, are within reach.</summary>
    private Notch Surround(Vector3 position, float[] rows, int[] byRow)
    {
        float reach = NotchReach * Scale;
        var around = new List<int>();
        int first = Array.BinarySearch(rows, position.Y - reach);
        for (int i = first < 0 ? ~first : first; i < rows.Length && rows[i] < position.Y + reach; i++)
        {
            if (Vector3.DistanceSquared(Outline[byRow[i]].Position, position) < reach * reach)
            {
                around.Add(byRow[i]);
            }
        }

        int[] points = [.. around];
        float[] distances = Array.ConvertAll(points, point => Vector3.Distance(Outline[point].Position, position) / reach);
        Array.Sort(distances, points);
        return new Notch(points, distances);
    }
}

namespace Salr.ML.Imaging.Measuring;

/// <summary>
/// Counts the voxels whose centres lie in or on a region's convex hull, which passes through the middles of the voxels'
/// faces. The hull is built a point at a time, in doubled coordinates, so that the arithmetic is exact.
/// </summary>
internal static class ConvexVolume
{
    public static long Of(MaskObject region)
    {
        List<Face> faces = Hull(region);
        long count = 0;
        for (long z = region.MinZ; z <= region.MaxZ; z++)
        {
            for (long y = region.MinY; y <= region.MaxY; y++)
            {
                count += CountAlongRow(faces, region, y, z);
            }
        }

        return count;
    }

    private static long CountAlongRow(List<Face> faces, MaskObject region, long y, long z)
    {
        double first = region.MinX;
        double last = region.MaxX;
        foreach (Face face in faces)
        {
            double room = -face.HeightOf(new Point(0, 2 * y, 2 * z));
            if (face.Normal.X > 0)
            {
                last = Math.Min(last, Math.Floor(room / (2 * face.Normal.X)));
            }
            else if (face.Normal.X < 0)
            {
                first = Math.Max(first, Math.Ceiling(room / (2 * face.Normal.X)));
            }
            else if (room < 0)
            {
                return 0;
            }
        }

        return (long)Math.Max(0, last - first + 1);
    }

    private static List<Face> Hull(MaskObject region)
    {
        // Four face centres of any one voxel make the first tetrahedron.
        Point[] seed = [.. FaceCenters(region.Runs[0] with { Length = 1 })];
        (Point a, Point b, Point c, Point d) = (seed[0], seed[1], seed[2], seed[4]);
        (a, b) = new Face(a, b, c).HeightOf(d) > 0 ? (b, a) : (a, b);
        List<Face> faces = [new(a, b, c), new(b, a, d), new(c, b, d), new(a, c, d)];

        // In random order, most points fall inside the hull so far, and change nothing.
        Point[] points = [.. Outermost(region)];
        new SeededRandom(0).Shuffle<Point>(points);
        var edges = new HashSet<(Point From, Point To)>();
        foreach (Point point in points)
        {
            edges.Clear();
            foreach (Face seen in faces.FindAll(face => face.HeightOf(point) > 0))
            {
                edges.UnionWith([(seen.A, seen.B), (seen.B, seen.C), (seen.C, seen.A)]);
            }

            if (edges.Count > 0)
            {
                faces.RemoveAll(face => face.HeightOf(point) > 0);
                faces.AddRange(edges.Where(edge => !edges.Contains((edge.To, edge.From)))
                    .Select(edge => new Face(edge.From, edge.To, point)));
            }
        }

        return faces;
    }

    /// <summary>Drops each point that lies between two others along an axis, since it cannot be a corner.</summary>
    private static IEnumerable<Point> Outermost(MaskObject region) =>
        region.Runs.ToArray().SelectMany(FaceCenters)
            .GroupBy(point => (point.X, point.Z))
            .SelectMany(line => new[] { line.MinBy(point => point.Y), line.MaxBy(point => point.Y) })
            .GroupBy(point => (point.X, point.Y))
            .SelectMany(line => new[] { line.MinBy(point => point.Z), line.MaxBy(point => point.Z) })
            .Distinct();

    private static IEnumerable<Point> FaceCenters(PixelRun run)
    {
        (long first, long last, long y, long z) = (2L * run.X, 2L * (run.End - 1), 2L * run.Y, 2L * run.Z);
        return
        [
            new(first - 1, y, z), new(last + 1, y, z),
            new(first, y - 1, z), new(first, y + 1, z), new(first, y, z - 1), new(first, y, z + 1),
            new(last, y - 1, z), new(last, y + 1, z), new(last, y, z - 1), new(last, y, z + 1),
        ];
    }

    private readonly record struct Point(long X, long Y, long Z)
    {
        public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

        public long Dot(Point other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

        public Point Cross(Point other) =>
            new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));
    }

    /// <summary>A triangle whose corners run anticlockwise as seen from outside.</summary>
    private sealed record Face(Point A, Point B, Point C)
    {
        public Point Normal { get; } = (B - A).Cross(C - A);

        public long HeightOf(Point point) => Normal.Dot(point - A);
    }
}

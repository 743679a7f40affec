using System.Runtime.InteropServices;

namespace Salr.ML.Imaging;

/// <summary>
/// Connected objects in 2-D and 3-D, by union-find over runs, so that time and memory follow the length of the
/// outlines and not the area. Objects come in the raster order of their first pixels.
/// </summary>
internal static class ConnectedComponents
{
    /// <summary>The objects of non-zero pixels, joined across corners too (8 or 26 neighbours).</summary>
    public static MaskObject[] Objects(ReadOnlySpan<byte> mask, MaskGrid grid) =>
        Connect(FindRuns(mask, grid, foreground: true), acrossCorners: true);

    /// <summary>The regions of zero pixels, joined across faces only (4 or 6 neighbours). Holes are those off the edge.</summary>
    public static MaskObject[] Background(ReadOnlySpan<byte> mask, MaskGrid grid) =>
        Connect(FindRuns(mask, grid, foreground: false), acrossCorners: false);

    /// <summary>
    /// Numbers the pieces that runs in raster order form, from 0, and returns each run's piece.
    /// Where <paramref name="labels"/> are given, only runs of equal label join.
    /// </summary>
    public static int[] Pieces(ReadOnlySpan<PixelRun> runs, int[]? labels, bool acrossCorners, out int count)
    {
        var sets = new DisjointSets(runs.Length);
        ForEachContact(runs, acrossCorners, (first, second) =>
        {
            if (labels is null || labels[first] == labels[second])
            {
                sets.Join(first, second);
            }
        });
        return sets.Number(out count);
    }

    /// <summary>Reports each pair of runs that touch, by their places in the raster order.</summary>
    public static void ForEachContact(ReadOnlySpan<PixelRun> runs, bool acrossCorners, Action<int, int> touch)
    {
        for (int i = 1; i < runs.Length; i++)
        {
            if (runs[i].X == runs[i - 1].End && RowKey(runs[i]) == RowKey(runs[i - 1]))
            {
                touch(i, i - 1);
            }
        }

        int reach = acrossCorners ? 1 : 0;
        CompareRows(runs, -1, 0, reach, touch);
        if (runs.Length > 0 && runs[0].Z != runs[^1].Z)
        {
            for (int dy = -reach; dy <= reach; dy++)
            {
                CompareRows(runs, dy, -1, reach, touch);
            }
        }
    }

    /// <summary>Gathers runs into one object for each group number, keeping their order. No group may be empty.</summary>
    public static MaskObject[] Group(ReadOnlySpan<PixelRun> runs, ReadOnlySpan<int> groups, int count)
    {
        var next = new int[count + 1];
        foreach (int group in groups)
        {
            next[group + 1]++;
        }

        for (int group = 0; group < count; group++)
        {
            next[group + 1] += next[group];
        }

        var sorted = new PixelRun[runs.Length];
        for (int i = 0; i < runs.Length; i++)
        {
            sorted[next[groups[i]]++] = runs[i];
        }

        var objects = new MaskObject[count];
        for (int group = 0, start = 0; group < count; start = next[group++])
        {
            objects[group] = new MaskObject(new ArraySegment<PixelRun>(sorted, start, next[group] - start));
        }

        return objects;
    }

    /// <summary>The objects that runs in raster order form.</summary>
    public static MaskObject[] Connect(ReadOnlySpan<PixelRun> runs, bool acrossCorners)
    {
        int[] pieces = Pieces(runs, null, acrossCorners, out int count);
        return Group(runs, pieces, count);
    }

    /// <summary>The runs of non-zero pixels, or of zero ones, in raster order.</summary>
    public static ReadOnlySpan<PixelRun> FindRuns(ReadOnlySpan<byte> mask, MaskGrid grid, bool foreground)
    {
        var runs = new List<PixelRun>();
        for (int z = 0; z < grid.Depth; z++)
        {
            for (int y = 0; y < grid.Height; y++)
            {
                ReadOnlySpan<byte> row = mask.Slice(grid.IndexOf(0, y, z), grid.Width);
                int start = Next(row, 0, foreground);
                while (start < row.Length)
                {
                    int end = Next(row, start, !foreground);
                    runs.Add(new PixelRun(start, y, z, end - start));
                    start = Next(row, end, foreground);
                }
            }
        }

        return CollectionsMarshal.AsSpan(runs);
    }

    private static int Next(ReadOnlySpan<byte> row, int from, bool foreground)
    {
        int offset = foreground ? row[from..].IndexOfAnyExcept((byte)0) : row[from..].IndexOf((byte)0);
        return offset < 0 ? row.Length : from + offset;
    }

    /// <summary>Finds the runs that each one touches in the earlier row at the given offset.</summary>
    private static void CompareRows(ReadOnlySpan<PixelRun> runs, int dy, int dz, int reach, Action<int, int> touch)
    {
        int first = 0;
        for (int i = 0; i < runs.Length; i++)
        {
            PixelRun run = runs[i];
            long row = RowKey(run) + ((long)dz << 32) + dy;
            while (RowKey(runs[first]) < row || (RowKey(runs[first]) == row && runs[first].End + reach <= run.X))
            {
                first++;
            }

            for (int j = first; RowKey(runs[j]) == row && runs[j].X < run.End + reach; j++)
            {
                touch(i, j);
            }
        }
    }

    private static long RowKey(PixelRun run) => ((long)run.Z << 32) + run.Y;
}

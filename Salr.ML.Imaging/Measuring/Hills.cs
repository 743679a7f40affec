using System.Runtime.CompilerServices;

namespace Salr.ML.Imaging.Measuring;

/// <summary>Shares pixels out among the peaks that they lie under, and joins peaks that only a shallow dip parts.</summary>
internal sealed class Hills
{
    // A copy of the patch with a rim of empty pixels, so that every pixel has all its neighbours.
    private readonly float[] _heights;
    private readonly int[] _places;

    /// <summary>The steps to a pixel's later neighbours. The others lie as far the other way.</summary>
    private readonly int[] _steps;

    private Hills(Extent extent, int[] pixels, float[] heights)
    {
        int rim = extent.IsStack ? 1 : 0;
        var padded = new Extent(extent.Width + 2, extent.Height + 2, extent.Depth + (2 * rim));
        _steps = [.. Enumerable.Range(0, 9 * (1 + rim))
            .Select(near => padded.IndexOf((near % 3) - 1, (near / 3 % 3) - 1, near / 9))
            .Where(step => step > 0)];
        _heights = new float[padded.Count];
        Array.Fill(_heights, float.NegativeInfinity);
        _places = new int[pixels.Length];
        for (int row = 0, i = 0; row < extent.Rows; row++)
        {
            int shift = padded.IndexOf(1, (row % extent.Height) + 1, (row / extent.Height) + rim) - (row * extent.Width);
            for (; i < pixels.Length && pixels[i] < (row + 1) * extent.Width; i++)
            {
                _places[i] = pixels[i] + shift;
                _heights[_places[i]] = heights[pixels[i]];
            }
        }
    }

    /// <summary>Each hill's peak and pixels.</summary>
    /// <param name="extent">Where the pixels lie.</param>
    /// <param name="pixels">The pixels to share out, in rising order.</param>
    /// <param name="heights">The height of every pixel of the extent.</param>
    /// <param name="leastDip">From the height of the lower of two peaks, the dip that keeps them apart.</param>
    public static (int Peak, List<int> Pixels)[] Of(Extent extent, int[] pixels, float[] heights, Func<float, double> leastDip)
    {
        var hills = new Hills(extent, pixels, heights);
        int[] uphill = hills.Climb();
        int[] peaks = [.. hills._places.Where(place => uphill[place] == place).OrderByDescending(place => hills._heights[place])];
        int[] basins = hills.NumberBasins(uphill, peaks);

        // A set's root is its lowest member, which in this order is its highest peak.
        var sets = new DisjointSets(peaks.Length);
        foreach (Pass pass in hills.Passes(basins))
        {
            float lowerPeak = hills._heights[peaks[Math.Max(sets.Find(pass.From), sets.Find(pass.To))]];
            if (lowerPeak - pass.Height <= leastDip(lowerPeak))
            {
                sets.Join(pass.From, pass.To);
            }
        }

        int[] numbers = sets.Number(out int count);
        var found = new (int Peak, List<int> Pixels)[count];
        for (int peak = peaks.Length - 1; peak >= 0; peak--)
        {
            found[numbers[peak]] = (pixels[Array.BinarySearch(hills._places, peaks[peak])], []);
        }

        for (int i = 0; i < pixels.Length; i++)
        {
            found[numbers[basins[hills._places[i]] - 1]].Pixels.Add(pixels[i]);
        }

        return found;
    }

    /// <summary>Each pixel's highest neighbour, or itself if it is a peak.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Climb()
    {
        float[] heights = _heights;
        var uphill = new int[heights.Length];
        foreach (int place in _places)
        {
            int best = place;
            foreach (int step in _steps)
            {
                int higher = heights[place + step] > heights[place - step] ? place + step : place - step;
                best = heights[higher] > heights[best] ? higher : best;
            }

            uphill[place] = best;
        }

        return uphill;
    }

    /// <summary>The number, from 1, of the peak that each pixel climbs to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] NumberBasins(int[] uphill, int[] peaks)
    {
        var basins = new int[uphill.Length];
        for (int peak = 0; peak < peaks.Length; peak++)
        {
            basins[peaks[peak]] = peak + 1;
        }

        foreach (int place in _places)
        {
            int known = place;
            while (basins[known] == 0)
            {
                known = uphill[known];
            }

            for (int on = place; on != known; on = uphill[on])
            {
                basins[on] = basins[known];
            }
        }

        return basins;
    }

    /// <summary>The highest way between each two basins that touch, highest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Pass> Passes(int[] basins)
    {
        var passes = new Dictionary<long, Pass>();
        foreach (int place in _places)
        {
            foreach (int step in _steps)
            {
                (int own, int other) = (basins[place], basins[place + step]);
                if (other != own && other != 0)
                {
                    long pair = ((long)Math.Min(own, other) * int.MaxValue) + Math.Max(own, other);
                    float height = Math.Min(_heights[place], _heights[place + step]);
                    if (!passes.TryGetValue(pair, out Pass? known) || height > known.Height)
                    {
                        passes[pair] = new Pass(own - 1, other - 1, height);
                    }
                }
            }
        }

        return [.. passes.Values.OrderByDescending(pass => pass.Height)];
    }

    private sealed record Pass(int From, int To, float Height);
}

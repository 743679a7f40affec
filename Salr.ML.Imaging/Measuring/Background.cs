using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Salr.ML.Imaging.Measuring;

/// <summary>
/// One channel's level where there are no cells. The pixels between the nuclei are averaged in blocks, and an opening takes
/// off whatever is brighter than its surroundings and no wider than a cell.
/// </summary>
internal sealed class Background
{
    /// <summary>In blocks of one nuclear radius. The opening is then nine radii wide, which clears a spread cell.</summary>
    private const int Reach = 4;

    /// <summary>The opening follows the lowest blocks, so each must average enough pixels to be nearly free of noise.</summary>
    private const int SmallestBlock = 8;

    private readonly int _side;
    private readonly int _thickness;
    private readonly Extent _blocks;
    private readonly float[] _levels;

    /// <param name="channel">The values.</param>
    /// <param name="nuclei">Non-zero in the nuclei.</param>
    /// <param name="grid">The size of both.</param>
    /// <param name="radius">A typical nucleus's.</param>
    public Background(Samples channel, byte[] nuclei, MaskGrid grid, double radius)
    {
        _side = Math.Max(SmallestBlock, (int)radius);
        _thickness = Math.Max(1, (int)(_side / grid.AspectZ));
        _blocks =
            new Extent(((grid.Width - 1) / _side) + 1, ((grid.Height - 1) / _side) + 1, ((grid.Depth - 1) / _thickness) + 1);
        _levels = BlockMeans(channel, nuclei, grid);
        float lowest = _levels.Where(float.IsFinite).DefaultIfEmpty().Min();
        for (int slab = 0; slab < _blocks.Depth; slab++)
        {
            Open(_levels.AsSpan(slab * _blocks.SliceCount, _blocks.SliceCount), lowest);
        }

        Noise = PixelNoise.Between(channel, nuclei, grid);
    }

    /// <summary>The deviation of a pixel between the nuclei.</summary>
    public double Noise { get; }

    public double At(double x, double y, double z)
    {
        (int left, double across) = Between(x, _blocks.Width);
        (int top, double down) = Between(y, _blocks.Height);
        int slab = (int)z / _thickness;
        double Level(int column, int row) =>
            _levels[_blocks.IndexOf(Math.Min(column, _blocks.Width - 1), Math.Min(row, _blocks.Height - 1), slab)];
        return double.Lerp(
            double.Lerp(Level(left, top), Level(left + 1, top), across),
            double.Lerp(Level(left, top + 1), Level(left + 1, top + 1), across),
            down);
    }

    /// <summary>Marks the pixels that differ from the background by a contrast or more, in the direction of its sign.</summary>
    public byte[] Beyond(double contrast, Samples channel, MaskGrid grid)
    {
        var mask = new byte[grid.Length];
        var row = new float[grid.Width];
        float scale = (float)(1 / contrast);
        for (int line = 0; line < grid.Height * grid.Depth; line++)
        {
            channel.CopyTo(line * grid.Width, row);
            Span<byte> marks = mask.AsSpan(line * grid.Width, grid.Width);
            int block = FirstBlockOf(line, grid);
            for (int left = 0; left < row.Length; left += _side)
            {
                float level = _levels[block++];
                for (int x = left, end = Math.Min(row.Length, left + _side); x < end; x++)
                {
                    marks[x] = (row[x] - level) * scale >= 1 ? (byte)1 : (byte)0;
                }
            }
        }

        return mask;
    }

    private static float MedianStep(ReadOnlySpan<float> levels, int stride, int width)
    {
        var steps = new List<float>();
        for (int i = stride; i < levels.Length; i++)
        {
            if ((stride == width || i % width > 0) && float.IsFinite(levels[i] - levels[i - stride]))
            {
                steps.Add(levels[i] - levels[i - stride]);
            }
        }

        return Ranks.Quantile(CollectionsMarshal.AsSpan(steps), 0.5);
    }

    private (int Block, double Share) Between(double place, int blocks)
    {
        double at = Math.Clamp(((place + 0.5) / _side) - 0.5, 0, blocks - 1);
        return ((int)at, at - (int)at);
    }

    private int FirstBlockOf(int line, MaskGrid grid) =>
        _blocks.IndexOf(0, line % grid.Height / _side, line / grid.Height / _thickness);

    /// <summary>NaN for a block that has too few pixels outside the nuclei.</summary>
    private float[] BlockMeans(Samples channel, byte[] nuclei, MaskGrid grid)
    {
        var sums = new double[_blocks.Count];
        var counts = new int[_blocks.Count];
        var row = new float[grid.Width];
        for (int line = 0; line < grid.Height * grid.Depth; line++)
        {
            channel.CopyTo(line * grid.Width, row);
            ReadOnlySpan<byte> taken = nuclei.AsSpan(line * grid.Width, grid.Width);
            for (int left = 0, block = FirstBlockOf(line, grid); left < row.Length; left += _side, block++)
            {
                // A block's row that crosses a nucleus is passed over whole: the rest of it lies in the nucleus's glow.
                int length = Math.Min(_side, row.Length - left);
                if (!taken.Slice(left, length).ContainsAnyExcept((byte)0))
                {
                    sums[block] += TensorPrimitives.Sum<float>(row.AsSpan(left, length));
                    counts[block] += length;
                }
            }
        }

        int fewest = Math.Min(_side * _side * Math.Min(_thickness, grid.Depth) / 2, Math.Max(1, counts.Max()));
        return [.. sums.Select((sum, block) => counts[block] >= fewest ? (float)(sum / counts[block]) : float.NaN)];
    }

    private void Open(Span<float> levels, float fallback)
    {
        // An opening cuts a slope short at the image's edge, so the slope is set aside meanwhile.
        int width = _blocks.Width;
        (float across, float down) = (width > 1 ? MedianStep(levels, 1, width) : 0, MedianStep(levels, width, width));
        float Slope(int block) => (across * (block % width)) + (down * (block / width));
        var flat = new float[levels.Length];
        for (int i = 0; i < flat.Length; i++)
        {
            flat[i] = levels[i] - Slope(i);
        }

        flat = Extreme(Extreme(flat, float.MinNumber), float.MaxNumber);
        for (int i = 0; i < flat.Length; i++)
        {
            levels[i] = float.IsFinite(flat[i]) ? flat[i] + Slope(i) : fallback;
        }
    }

    /// <summary>The least or greatest level in the square round each block.</summary>
    private float[] Extreme(float[] levels, Func<float, float, float> pick)
    {
        foreach ((int stride, int length) in new[] { (1, _blocks.Width), (_blocks.Width, _blocks.Height) })
        {
            var next = new float[levels.Length];
            for (int i = 0; i < next.Length; i++)
            {
                int place = i / stride % length;
                next[i] = levels[i];
                for (int step = Math.Max(-Reach, -place); step <= Math.Min(Reach, length - 1 - place); step++)
                {
                    next[i] = pick(next[i], levels[i + (step * stride)]);
                }
            }

            levels = next;
        }

        return levels;
    }
}

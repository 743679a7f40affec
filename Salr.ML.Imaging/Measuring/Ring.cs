namespace Salr.ML.Imaging.Measuring;

/// <summary>
/// A ring of cytoplasm round a nucleus: the pixels within a band of distances that are nearer to it than to any other.
/// </summary>
internal sealed class Ring
{
    // In radii. The gap keeps out the nucleus's own blurred light, and a wider ring would leave the cell.
    private const double Gap = 0.15;
    private const double Width = 0.3;

    private readonly NucleusPatch _patch;
    private readonly List<int> _pixels = [];

    public Ring(MaskObject region, int label, int[] labels, MaskGrid grid)
    {
        double radius = NucleusPatch.RadiusOf(region, grid);
        double inner = Math.Max(2, Gap * radius);
        double outer = inner + Math.Max(2, Width * radius);

        // A neighbour can claim part of the ring from twice as far off.
        _patch = new NucleusPatch(region, grid, 2 * outer);
        byte[]? neighbours = Neighbours(label, labels);
        _patch = neighbours is null ? new NucleusPatch(region, grid, outer) : _patch;
        float[] own = _patch.Distances(_patch.Inside, inside: false, outer + 1);
        float[]? others = neighbours is null ? null : _patch.Distances(neighbours, inside: false, outer + 1);
        for (int pixel = 0; pixel < own.Length; pixel++)
        {
            if (own[pixel] > inner && own[pixel] <= outer && (others is null || others[pixel] > Math.Max(own[pixel], inner)))
            {
                _pixels.Add(pixel);
            }
        }
    }

    /// <summary>NaN where neighbours leave no ring.</summary>
    public double Mean(Samples channel, double background)
    {
        float[] values = _patch.Read(channel, background).Values;
        double sum = 0;
        foreach (int pixel in _pixels)
        {
            sum += values[pixel];
        }

        return sum / _pixels.Count;
    }

    private byte[]? Neighbours(int label, int[] labels)
    {
        Extent extent = _patch.Extent;
        byte[]? mask = null;
        for (int row = 0; row < extent.Rows; row++)
        {
            ReadOnlySpan<int> line = labels.AsSpan(_patch.RowStart(row), extent.Width);
            int last = line.LastIndexOfAnyExcept(0, label);
            for (int x = Math.Max(0, line.IndexOfAnyExcept(0, label)); x <= last; x++)
            {
                mask ??= new byte[extent.Count];
                mask[(row * extent.Width) + x] = line[x] != 0 && line[x] != label ? (byte)1 : (byte)0;
            }
        }

        return mask;
    }
}

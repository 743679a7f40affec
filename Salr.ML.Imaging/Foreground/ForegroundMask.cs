using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>
/// An image's foreground, a byte a pixel. Where a segmenter cut a clump, a seam of pixels is left out of the mask, so that
/// the splitter sees the parts as separate objects; <see cref="CloseSeams"/> then hands those pixels to the nuclei.
/// </summary>
internal sealed class ForegroundMask
{
    // A small object at the image's edge is likelier than one inside to be part of a whole nucleus.
    private const double CutOffShare = 0.4;

    private readonly Extent _extent;
    private int[] _seams = [];

    public ForegroundMask(Extent extent)
    {
        _extent = extent;
        Pixels = new byte[extent.Count];
    }

    public byte[] Pixels { get; }

    public static ForegroundMask Of(NuclearSignal signal, ISegmenter segmenter, ParallelOptions parallel)
    {
        var mask = new ForegroundMask(signal.Extent);
        Tile[] tiles = Tile.Cover(signal.Extent, segmenter);
        var seams = new List<int>[tiles.Length];
        Parallel.For(0, tiles.Length, parallel, i =>
        {
            using var scratch = new Scratch();
            seams[i] = mask.Paste(tiles[i], segmenter.Segment(signal.Read(tiles[i].Padded)));
        });
        mask._seams = [.. seams.SelectMany(seam => seam)];
        mask.Clean(segmenter.SmallestHole, segmenter.SmallestObject);
        return mask;
    }

    /// <summary>Gives each seam pixel the label of a nucleus with which it shares a side.</summary>
    public void CloseSeams(int[] labels)
    {
        // A seam is at most two pixels thick, but three where seams meet.
        for (int pass = 0; pass < 3; pass++)
        {
            int[] chosen =
                Array.ConvertAll(_seams, index => labels[index] != 0 ? labels[index] : LabelBeside(labels, _extent, index));
            for (int i = 0; i < chosen.Length; i++)
            {
                labels[_seams[i]] = chosen[i];
                Pixels[_seams[i]] = (byte)(chosen[i] != 0 ? 1 : 0);
            }
        }
    }

    private static int LabelBeside(int[] labels, Extent extent, int index)
    {
        (int row, int x) = Math.DivRem(index, extent.Width);
        (int z, int y) = Math.DivRem(row, extent.Height);
        int label = x > 0 ? labels[index - 1] : 0;
        label = label == 0 && y > 0 ? labels[index - extent.Width] : label;
        label = label == 0 && z > 0 ? labels[index - extent.SliceCount] : label;
        label = label == 0 && x < extent.Width - 1 ? labels[index + 1] : label;
        label = label == 0 && y < extent.Height - 1 ? labels[index + extent.Width] : label;
        return label == 0 && z < extent.Depth - 1 ? labels[index + extent.SliceCount] : label;
    }

    /// <summary>Whether another piece lies among the neighbours that come later, corners included.</summary>
    private static bool IsSeam(int[] pieces, Extent extent, int index, int x, int y, int z)
    {
        int own = pieces[index];
        int left = x > 0 ? -1 : 0;
        int right = x < extent.Width - 1 ? 1 : 0;
        int down = y < extent.Height - 1 ? extent.Width : 0;
        if (IsOther(index + right) || (down > 0 && IsOtherAround(index + down)))
        {
            return true;
        }

        int behind = index + extent.SliceCount;
        return z < extent.Depth - 1
            && (IsOtherAround(behind) || IsOtherAround(behind + down) || (y > 0 && IsOtherAround(behind - extent.Width)));

        bool IsOther(int i) => pieces[i] != own && pieces[i] != 0;
        bool IsOtherAround(int i) => IsOther(i + left) || IsOther(i) || IsOther(i + right);
    }

    private List<int> Paste(Tile tile, int[] pieces)
    {
        var seams = new List<int>();
        (Crop core, Crop padded) = tile;
        for (int row = 0; row < core.Extent.Rows; row++)
        {
            (int z, int line) = Math.DivRem(row, core.Extent.Height);
            int y = core.Y + line - padded.Y;
            int from = padded.Extent.IndexOf(0, y, z);
            int to = _extent.IndexOf(padded.X, padded.Y + y, z);
            for (int x = core.X - padded.X, end = x + core.Extent.Width; x < end; x++)
            {
                if (pieces[from + x] == 0)
                {
                    continue;
                }

                if (IsSeam(pieces, padded.Extent, from + x, x, y, z))
                {
                    seams.Add(to + x);
                }
                else
                {
                    Pixels[to + x] = 1;
                }
            }
        }

        return seams;
    }

    private void Clean(double smallestHole, double smallestObject)
    {
        var grid = new MaskGrid(_extent.Width, _extent.Height, _extent.Depth);
        foreach (MaskObject gap in ConnectedComponents.Background(Pixels, grid))
        {
            if (gap.Area < smallestHole && !gap.TouchesEdge(grid))
            {
                gap.Fill<byte>(Pixels, grid, 1);
            }
        }

        // A seam that ends at a hole or another seam has just been filled as a hole itself.
        foreach (int seam in _seams)
        {
            Pixels[seam] = 0;
        }

        foreach (MaskObject item in ConnectedComponents.Objects(Pixels, grid))
        {
            if (item.Area < smallestObject * (item.TouchesEdge(grid) ? CutOffShare : 1))
            {
                item.Fill<byte>(Pixels, grid, 0);
            }
        }
    }
}

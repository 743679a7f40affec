using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Foreground.Network;

namespace Salr.ML.Imaging.Foreground;

/// <summary>
/// The default foreground: the field is brought to the network's scale, read, and outlined on its own grid again.
/// </summary>
internal sealed class NetworkSegmenter : ISegmenter
{
    // The network looks this many radii to each side, but makes little of the furthest.
    private const double ReachInRadii = 4;

    // As a share of a typical nucleus's radius: what is smaller is a speck or a micronucleus.
    private const double SmallestRadius = 0.3;
    private const int FewestPixels = 8;

    // A tile in which nothing rises to this share of a typical nucleus is not read.
    private const float Blank = 0.05f;

    private readonly Resampling _grid;
    private readonly float _contrast;
    private readonly Stain _stain;

    public NetworkSegmenter(Survey survey, VoxelSpacing spacing)
    {
        Extent extent = survey.Signal.Extent;
        _stain = survey.Signal.Stain;

        // A whole number of pixels spans two of the network's periods, so that all tiles lie on one grid.
        const int Span = 2 * NucleusNetwork.Period;
        Alignment = (int)Math.Round(Span * survey.Radius / NucleusNetwork.WorkingRadius);
        double step = (double)Alignment / Span;
        _grid = new Resampling(step, step / spacing.Y, extent.IsStack ? step / spacing.Z : 1);
        _contrast = survey.Contrast;
        Reach = ReachInRadii * survey.Radius;
        SmallestHole = EqualBall.Size(survey.Radius, spacing, extent.IsStack) / 2;
        SmallestObject = Math.Max(FewestPixels, EqualBall.Size(SmallestRadius * survey.Radius, spacing, extent.IsStack));
    }

    public double Reach { get; }

    public int Alignment { get; }

    // The network's layers hold some eight times as much as the other methods' filters.
    public double Load => Math.Max(1, 8 / (_grid.X * _grid.Y * _grid.Z));

    public double SmallestHole { get; }

    public double SmallestObject { get; }

    public int[] Segment(Plane tile)
    {
        Plane heights = NucleusNetwork.Heights(_grid.Apply(Morphology.Despeckle(tile)));
        if (!Array.Exists(heights.Values, height => height >= Blank * _contrast))
        {
            return Scratch.Rent<int>(tile.Extent.Count);
        }

        Reading reading = heights.Extent.IsStack
            ? StackReader.Read(heights, _contrast, _stain)
            : NucleusNetwork.Read(heights, _contrast, _stain);
        int[] pieces = Pieces.Label(reading, out _);
        int[] labels = OnImageGrid(pieces, heights.Extent, _grid.Restore(reading.Inside, tile.Extent));
        if (tile.Extent.IsStack)
        {
            SharpEdges.Peel(labels, tile, _contrast);
        }

        return labels;
    }

    private static (int First, int Second, float Share) Between(int position, double step, int length)
    {
        double place = Math.Clamp(((position + 0.5) / step) - 0.5, 0, length - 1);
        return ((int)place, Math.Min((int)place + 1, length - 1), (float)(place - (int)place));
    }

    /// <summary>The piece that holds most of a point, among the four grid points around it.</summary>
    private static int Vote(ReadOnlySpan<int> corners, float right, float down)
    {
        ReadOnlySpan<float> weights = [(1 - right) * (1 - down), right * (1 - down), (1 - right) * down, right * down];
        (int winner, float most) = (0, -1);
        foreach (int piece in corners)
        {
            float votes = 0;
            for (int corner = 0; corner < corners.Length; corner++)
            {
                votes += corners[corner] == piece ? weights[corner] : 0;
            }

            (winner, most) = piece != 0 && votes > most ? (piece, votes) : (winner, most);
        }

        return winner;
    }

    /// <summary>
    /// Outlines follow the interpolated odds, and cuts the interpolated pieces, so that neither shows the grid's steps.
    /// </summary>
    private int[] OnImageGrid(int[] pieces, Extent grid, Plane inside)
    {
        Extent extent = inside.Extent;
        int[] result = Scratch.Rent<int>(extent.Count);
        (int First, int Second, float Share)[] columns =
            [.. Enumerable.Range(0, extent.Width).Select(x => Between(x, _grid.X, grid.Width))];
        for (int row = 0; row < extent.Rows; row++)
        {
            int slice = Math.Min(grid.Depth - 1, (int)(((row / extent.Height) + 0.5) / _grid.Z));
            (int upper, int lower, float down) = Between(row % extent.Height, _grid.Y, grid.Height);
            ReadOnlySpan<int> above = pieces.AsSpan(grid.IndexOf(0, upper, slice), grid.Width);
            ReadOnlySpan<int> below = pieces.AsSpan(grid.IndexOf(0, lower, slice), grid.Width);
            ReadOnlySpan<float> odds = inside.Row(row);
            for (int x = 0; x < odds.Length; x++)
            {
                if (odds[x] > 0)
                {
                    (int left, int right, float across) = columns[x];
                    (int a, int b, int c, int d) = (above[left], above[right], below[left], below[right]);
                    result[(row * extent.Width) + x] = a == b && a == c && a == d ? a : Vote([a, b, c, d], across, down);
                }
            }
        }

        return result;
    }
}

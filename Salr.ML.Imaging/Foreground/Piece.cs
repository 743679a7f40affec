using System.Runtime.InteropServices;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>Where two pieces meet: the length or area of the contact, and the sum of the heights along it.</summary>
internal sealed class Border
{
    public double Area { get; private set; }

    public double TotalHeight { get; private set; }

    public void Add(double area, double totalHeight)
    {
        Area += area;
        TotalHeight += totalHeight;
    }
}

/// <summary>A part of the foreground: at first one basin, and then the basins that were joined to it.</summary>
internal sealed class Piece(int label)
{
    // An edge's drop is discounted by this much for each contrast of height, so that bright nuclei set no unfair standard.
    private const float BrightEdgeDiscount = 0.7f;

    private double _totalHeight;

    /// <summary>Its own label, or that of the piece that absorbed it.</summary>
    public int Owner { get; private set; } = label;

    public int Size { get; private set; }

    public float Peak { get; private set; }

    public double MeanHeight => _totalHeight / Size;

    /// <summary>The length or area that it shares with the background.</summary>
    public double Outline { get; private set; }

    /// <summary>The drop to the background, summed along the outline. It is signed, so that noise cancels.</summary>
    public double TotalDrop { get; private set; }

    /// <summary>The mean steepness of the outline; infinite for a piece that other pieces enclose.</summary>
    public double Sharpness => Outline > 0 ? TotalDrop / Outline : double.PositiveInfinity;

    /// <summary>The sharpness for the piece's own height, which dimming leaves as it is and defocus lowers.</summary>
    public double Crispness => Sharpness * (1 + (BrightEdgeDiscount * MeanHeight / 2)) / MeanHeight;

    /// <summary>The borders by the neighbour's label. Both neighbours hold the same object.</summary>
    public Dictionary<int, Border> Borders { get; } = [];

    /// <summary>Measures each basin. The piece at index 0 stands for the background, and stays empty.</summary>
    public static Piece[] Measure(int[] labels, int count, Plane height, Plane landscape, VoxelSpacing spacing)
    {
        Extent extent = height.Extent;
        Piece[] pieces = [.. Enumerable.Range(0, count + 1).Select(label => new Piece(label))];
        float[] heights = height.Values;
        float[] smooth = landscape.Values;
        double thickness = extent.IsStack ? spacing.Z : 1;
        for (int row = 0, i = 0; row < extent.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, extent.Height);
            for (int x = 0; x < extent.Width; x++, i++)
            {
                int label = labels[i];
                if (label != 0)
                {
                    pieces[label].Add(1, heights[i], smooth[i]);
                }

                if (x > 0 && labels[i - 1] != label)
                {
                    AddFace(i, i - 1, spacing.Y * thickness);
                }

                if (y > 0 && labels[i - extent.Width] != label)
                {
                    AddFace(i, i - extent.Width, spacing.X * thickness);
                }

                if (z > 0 && labels[i - extent.SliceCount] != label)
                {
                    AddFace(i, i - extent.SliceCount, spacing.X * spacing.Y);
                }
            }
        }

        return pieces;

        void AddFace(int i, int j, double area)
        {
            (int inner, int outer) = labels[i] != 0 ? (i, j) : (j, i);
            Piece piece = pieces[labels[inner]];
            if (labels[outer] == 0)
            {
                // A face's area is inversely as the step across it, so its second factor turns the drop into a slope.
                piece.Outline += area;
                piece.TotalDrop += area * area * (smooth[inner] - smooth[outer]) / (1
                    + (BrightEdgeDiscount * (smooth[i] + smooth[j]) / 2));
            }
            else
            {
                piece.BorderWith(pieces[labels[outer]]).Add(area, area * Math.Min(heights[i], heights[j]));
            }
        }
    }

    /// <summary>Takes over a neighbour's pixels and borders. The neighbour keeps its own list of borders.</summary>
    public void Absorb(Piece other, Piece[] pieces)
    {
        Add(other.Size, other._totalHeight, other.Peak);
        Outline += other.Outline;
        TotalDrop += other.TotalDrop;
        foreach ((int neighbour, Border border) in other.Borders)
        {
            pieces[neighbour].Borders.Remove(other.Owner);
            if (neighbour != Owner)
            {
                BorderWith(pieces[neighbour]).Add(border.Area, border.TotalHeight);
            }
        }

        other.Owner = Owner;
    }

    private void Add(int size, double totalHeight, float peak)
    {
        Size += size;
        _totalHeight += totalHeight;
        Peak = peak > Peak ? peak : Peak;
    }

    private Border BorderWith(Piece other)
    {
        ref Border? border = ref CollectionsMarshal.GetValueRefOrAddDefault(Borders, other.Owner, out _);
        return border ??= other.Borders[Owner] = new Border();
    }
}

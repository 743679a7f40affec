namespace Salr.ML.Imaging.Foreground;

/// <summary>Joins basins that no true valley parts, and drops what has no true edge. Shape is left to the particles.</summary>
/// <param name="pieces">The basins, by label.</param>
/// <param name="spacing">The size of their pixels.</param>
/// <param name="isStack">Whether they are 3-D.</param>
/// <param name="radius">The radius of a typical nucleus.</param>
internal sealed class PieceGraph(Piece[] pieces, VoxelSpacing spacing, bool isStack, double radius)
{
    // A valley is measured from this far between a piece's mean and its peak. More finds shallow valleys, and
    // cuts at bright spots.
    private const double PeakShare = 0.3;

    // A contact narrower than this share of the smaller piece speaks for a cut, and a wider one against, with this weight.
    private const double NeutralNeck = 0.7;
    private const double NeckWeight = 0.55;

    // The further depth that a valley needs to cut off a small piece, for each factor of e under the typical radius.
    private const double SmallnessWeight = 0.27;

    // A small object needs a sharper edge to be believed, by this power of its radius.
    private const double SmallnessPower = 0.3;

    // However dim, an object stays if it is in focus: if for its own height its edge has this share of the typical slope.
    private const double CrispShare = 0.85;

    // It must also look like a nucleus: with this share of the typical area or volume, and at most this multiple of a
    // disc's outline.
    private const double SmallestDimShare = 0.2;
    private const double LongestDimOutline = 1.12;

    /// <summary>Joins neighbours, the least parted first, until every valley left is at least so deep.</summary>
    public void JoinAcrossValleysUnder(double depth)
    {
        var queue = new PriorityQueue<(int, int), double>();
        for (int label = 1; label < pieces.Length; label++)
        {
            foreach (int neighbour in pieces[label].Borders.Keys)
            {
                if (neighbour > label)
                {
                    Offer(label, neighbour);
                }
            }
        }

        while (queue.TryDequeue(out (int, int) pair, out double offered))
        {
            (int kept, int gone) = pair;
            if (pieces[kept].Owner != kept || pieces[gone].Owner != gone)
            {
                continue;
            }

            // One of the two may have grown since.
            if (Parting(kept, gone) > offered)
            {
                Offer(kept, gone);
                continue;
            }

            (kept, gone) = pieces[kept].Borders.Count >= pieces[gone].Borders.Count ? (kept, gone) : (gone, kept);
            pieces[kept].Absorb(pieces[gone], pieces);
            foreach (int neighbour in pieces[gone].Borders.Keys)
            {
                if (neighbour != kept)
                {
                    Offer(kept, neighbour);
                }
            }
        }

        void Offer(int first, int second)
        {
            double parting = Parting(first, second);
            if (parting < depth)
            {
                queue.Enqueue((first, second), parting);
            }
        }
    }

    /// <summary>
    /// Gives each pixel the label of its joined piece, or 0 if that is too faint or too blurred to be a nucleus.
    /// </summary>
    /// <param name="labels">The basins' labels, which are overwritten.</param>
    /// <param name="lowestPeak">The height that a piece must reach.</param>
    /// <param name="weakestEdge">The sharpness that it must have, as a share of the typical one.</param>
    public void Relabel(int[] labels, float lowestPeak, double weakestEdge)
    {
        Piece[] candidates =
            [.. pieces.Where((piece, label) => piece.Owner == label && piece.Peak > lowestPeak && piece.TotalDrop > 0)];
        double weakest = weakestEdge * Statistics.Quantile(candidates, piece => piece.Sharpness, piece => piece.TotalDrop, 0.5);
        double crisp = CrispShare * Statistics.Quantile(candidates, piece => piece.Crispness, piece => piece.TotalDrop, 0.5);
        bool IsNucleus(Piece piece)
        {
            double size = Math.Min(1, RadiusOf(piece.Size) / radius);
            return piece.Peak > lowestPeak && (piece.Sharpness * Math.Pow(size, SmallnessPower) > weakest
                || (piece.Crispness > crisp && IsWholeAndRound(piece)));
        }

        int[] renamed = [.. pieces.Select(Root).Select(root => IsNucleus(root) ? root.Owner : 0)];
        foreach (ref int label in labels.AsSpan())
        {
            label = renamed[label];
        }
    }

    private bool IsWholeAndRound(Piece piece)
    {
        // Counted in pixel faces, a disc's outline is 8 r, and a ball's 6 pi r squared.
        double own = RadiusOf(piece.Size);
        double outline = piece.Outline + piece.Borders.Values.Sum(border => border.Area);
        return Math.Pow(own / radius, isStack ? 3 : 2) > SmallestDimShare
            && outline < LongestDimOutline * (isStack ? 6 * Math.PI * own * own : 8 * own);
    }

    private static double LevelOf(Piece piece) => double.Lerp(piece.MeanHeight, piece.Peak, PeakShare);

    /// <summary>The evidence that two neighbours are separate nuclei, as the depth of an equally telling valley.</summary>
    private double Parting(int first, int second)
    {
        Border border = pieces[first].Borders[second];
        double level = Math.Max(float.Epsilon, Math.Min(LevelOf(pieces[first]), LevelOf(pieces[second])));
        double valley = 1 - (border.TotalHeight / border.Area / level);
        double smaller = RadiusOf(Math.Min(pieces[first].Size, pieces[second].Size));

        // Counted in pixel faces, a line is 4/pi too long on average, and a surface 1.5 too large.
        double neckRadius = isStack ? Math.Sqrt(border.Area / 1.5 / Math.PI) : border.Area * Math.PI / 8;
        return valley + (NeckWeight * (NeutralNeck - (neckRadius / smaller)))
            + (SmallnessWeight * Math.Log(Math.Min(1, smaller / radius)));
    }

    private double RadiusOf(int size) => EqualBall.Radius(size, spacing, isStack);

    private Piece Root(Piece piece)
    {
        while (pieces[piece.Owner] != piece)
        {
            piece = pieces[piece.Owner];
        }

        return piece;
    }
}

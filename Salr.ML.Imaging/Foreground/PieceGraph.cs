using System.Runtime.InteropServices;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

internal sealed class PieceGraph
{
    private readonly Piece[] _pieces;
    private readonly VoxelSpacing _spacing;
    private readonly bool _isStack;
    private readonly double _radius;
    private readonly float _neck, _size, _tau, _mix, _big;


    public PieceGraph(int[] labels, int count, Plane landscape, Plane height, Plane slope, VoxelSpacing spacing, double radius)
    {
        (_neck, _size, _tau, _mix, _big) = (0.3f, 0.15f, 0.05f, 0.3f, 1f);
        _spacing = spacing;
        _radius = radius;
        Extent extent = height.Extent;
        _isStack = extent.IsStack;
        _pieces = [.. Enumerable.Range(0, count + 1).Select(label => new Piece { Owner = label })];
        float[] heights = height.Values;
        float[] slopes = slope.Values;
        double depth = _isStack ? spacing.Z : 1;
        (float acrossX, float acrossY, float acrossZ) = ((float)(spacing.Y * depth), (float)(spacing.X * depth), (float)(spacing.X * spacing.Y));
        for (int row = 0, i = 0; row < extent.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, extent.Height);
            for (int x = 0; x < extent.Width; x++, i++)
            {
                int label = labels[i];
                if (label != 0)
                {
                    Piece piece = _pieces[label];
                    piece.Size++;
                    piece.Total += heights[i];
                    piece.Peak = Math.Max(piece.Peak, landscape.Values[i]);
                }

                if (x > 0 && labels[i - 1] != label)
                {
                    AddFace(i, i - 1, acrossX);
                }

                if (y > 0 && labels[i - extent.Width] != label)
                {
                    AddFace(i, i - extent.Width, acrossY);
                }

                if (z > 0 && labels[i - extent.SliceCount] != label)
                {
                    AddFace(i, i - extent.SliceCount, acrossZ);
                }
            }
        }

        void AddFace(int i, int j, float area)
        {
            (int a, int b) = (labels[i], labels[j]);
            if (a == 0 || b == 0)
            {
                Piece piece = _pieces[a + b];
                piece.Outline += area;
                piece.Slope += area * MathF.Sqrt(0.5f * (slopes[i] + slopes[j]));
                piece.Rim += area * 0.5f * (heights[i] + heights[j]);
                return;
            }

            ref Border? border = ref CollectionsMarshal.GetValueRefOrAddDefault(_pieces[a].Borders, b, out _);
            border ??= _pieces[b].Borders[a] = new Border();
            border.Area += area;
            border.Total += area * Math.Min(heights[i], heights[j]);
        }
    }

    public void JoinAcrossShallowValleys()
    {
        var queue = new PriorityQueue<(int A, int B), double>();
        for (int a = 1; a < _pieces.Length; a++)
        {
            foreach (int b in _pieces[a].Borders.Keys.Where(b => b > a))
            {
                Offer(a, b);
            }
        }

        while (queue.TryDequeue(out (int A, int B) pair, out double evidence))
        {
            (int a, int b) = pair;
            if (_pieces[a].Owner != a || _pieces[b].Owner != b)
            {
                continue;
            }

            if (Evidence(a, b) > evidence)
            {
                Offer(a, b);
                continue;
            }

            (a, b) = _pieces[a].Borders.Count >= _pieces[b].Borders.Count ? (a, b) : (b, a);
            Absorb(a, b);
            foreach (int other in _pieces[b].Borders.Keys.Where(other => other != a))
            {
                Offer(a, other);
            }
        }

        void Offer(int a, int b)
        {
            double evidence = Evidence(a, b);
            if (evidence < _tau)
            {
                queue.Enqueue((a, b), evidence);
            }
        }
    }

    public void Relabel(int[] labels, float lowestPeak)
    {
        Piece[] whole = [.. _pieces.Where((piece, label) => label > 0 && piece.Owner == label && piece.Peak > lowestPeak)];
        float gam = 0f;
        double Sharp(Piece piece) => piece.Outline == 0 ? 0 : piece.Slope / piece.Outline * Math.Pow(piece.Total / piece.Size, -gam);
        double typical = Statistics.Quantile(whole, Sharp, piece => piece.Total > 0 ? piece.Slope : 0, 0.5f);
        var kept = new int[_pieces.Length];
        float edge = 0.35f, eS = 0.2f, rise = 0.1f;
        for (int label = 1; label < kept.Length; label++)
        {
            int owner = label;
            while (_pieces[owner].Owner != owner)
            {
                owner = _pieces[owner].Owner;
            }

            Piece piece = _pieces[owner];
            double size = Math.Min(1, EqualBall.Radius(piece.Size, _spacing, _isStack) / _radius);
            bool ok = piece.Peak > lowestPeak && (piece.Outline == 0 || (Sharp(piece) * Math.Pow(size, eS) > edge * typical && piece.Total / piece.Size - piece.Rim / piece.Outline > rise * 0.3));
            kept[label] = ok ? owner : 0;
        }

        foreach (ref int label in labels.AsSpan())
        {
            label = kept[label];
        }
    }

    private double Evidence(int a, int b)
    {
        (Piece first, Piece second) = (_pieces[a], _pieces[b]);
        Border border = first.Borders[b];
        double Level(Piece piece) => _mix * piece.Peak + (1 - _mix) * piece.Total / piece.Size;
        double valley = 1 - (border.Total / border.Area / Math.Min(Level(first), Level(second)));
        double smaller = EqualBall.Radius(Math.Min(first.Size, second.Size), _spacing, _isStack);
        double neck = (_isStack ? Math.Sqrt(border.Area / 1.5 / Math.PI) : border.Area * Math.PI / 8) / smaller;
        return valley - (_neck * (neck - 0.7)) + (_size * Math.Log(Math.Min(_big, smaller / _radius)));
    }

    private void Absorb(int a, int b)
    {
        (Piece kept, Piece gone) = (_pieces[a], _pieces[b]);
        gone.Owner = a;
        kept.Size += gone.Size;
        kept.Total += gone.Total;
        kept.Outline += gone.Outline;
        kept.Slope += gone.Slope;
        kept.Rim += gone.Rim;
        kept.Peak = Math.Max(kept.Peak, gone.Peak);
        kept.Borders.Remove(b);
        foreach ((int other, Border border) in gone.Borders.Where(entry => entry.Key != a))
        {
            _pieces[other].Borders.Remove(b);
            if (kept.Borders.TryGetValue(other, out Border? shared))
            {
                shared.Area += border.Area;
                shared.Total += border.Total;
            }
            else
            {
                kept.Borders[other] = _pieces[other].Borders[a] = border;
            }
        }
    }

    private sealed class Piece
    {
        public int Owner, Size;
        public double Total, Outline, Slope, Rim;
        public float Peak;
        public Dictionary<int, Border> Borders = [];
    }

    private sealed class Border
    {
        public double Area, Total;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML.Plots.Explorer.Embedding;

/// <summary>
/// The push that every point of a t-SNE map gets from all the others. Far boxes of points count as one (Barnes and Hut, 1986),
/// and a group of near points shares one list of such boxes, so that the sums are vectorised (Barnes, 1990).
/// </summary>
internal sealed class Repulsion(Vector2[] places)
{
    private const int LargestTip = 4;
    private const int LargestGroup = 96;
    private const int Pieces = 32;

    /// <summary>A box counts as one point when its squared diagonal is under this many times its squared distance.</summary>
    private const float Coarseness = 1;

    private readonly int[] _order = [.. Enumerable.Range(0, places.Length)];
    private readonly uint[] _codes = new uint[places.Length];
    private readonly Vector2[] _sorted = new Vector2[places.Length];
    private readonly List<Box> _boxes = [];
    private readonly List<int> _groups = [];

    /// <summary>For each point, the sum over the others of the squared kernel times the way from them.</summary>
    public Vector2[] Pushes { get; } = new Vector2[places.Length];

    /// <summary>
    /// Divides the points into boxes anew. Old boxes stay right as the points move, but overlap, which is slow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Regroup()
    {
        (Vector2 low, Vector2 high) = Bounds(places);
        float scale = ushort.MaxValue / Math.Max(1e-6f, Math.Max(high.X - low.X, high.Y - low.Y));
        for (int i = 0; i < _order.Length; i++)
        {
            Vector2 cell = (places[_order[i]] - low) * scale;
            _codes[i] = Spread((ushort)cell.X) | (Spread((ushort)cell.Y) << 1);
        }

        Array.Sort(_codes, _order);
        _boxes.Clear();
        _groups.Clear();
        Divide(0, _order.Length, isInGroup: false);
    }

    /// <summary>Works out the <see cref="Pushes"/>, and returns the sum of the kernel over all pairs.</summary>
    public double Update(Workers workers)
    {
        Refit();
        return workers.Map(Pieces, piece =>
        {
            var sources = new List<Vector3>(1024);
            double sum = 0;
            for (int group = piece * _groups.Count / Pieces; group < (piece + 1) * _groups.Count / Pieces; group++)
            {
                Box box = _boxes[_groups[group]];
                ListSources(box, sources);
                sum += Push(box, CollectionsMarshal.AsSpan(sources));
            }

            return sum;
        }).Sum();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector2 Low, Vector2 High) Bounds(ReadOnlySpan<Vector2> points)
    {
        (Vector2 low, Vector2 high) = (points[0], points[0]);
        foreach (Vector2 point in points)
        {
            low = Vector2.MinNative(low, point);
            high = Vector2.MaxNative(high, point);
        }

        return (low, high);
    }

    /// <summary>Puts a zero between each two bits, so that two numbers interleave into Morton's code.</summary>
    private static uint Spread(uint bits)
    {
        bits = (bits | (bits << 8)) & 0x00FF00FF;
        bits = (bits | (bits << 4)) & 0x0F0F0F0F;
        bits = (bits | (bits << 2)) & 0x33333333;
        return (bits | (bits << 1)) & 0x55555555;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Divide(int start, int count, bool isInGroup)
    {
        int index = _boxes.Count;
        _boxes.Add(default);
        bool isSmall = count <= LargestGroup;
        if (isSmall && !isInGroup)
        {
            _groups.Add(index);
        }

        if (count > LargestTip)
        {
            int first = FirstHalf(_codes.AsSpan(start, count));
            Divide(start, first, isSmall);
            Divide(start + first, count - first, isSmall);
        }

        _boxes[index] = new Box { Start = start, Count = count, Next = _boxes.Count };
    }

    /// <summary>How many of some sorted codes lack the highest bit in which they differ; half, if they are all alike.</summary>
    private static int FirstHalf(ReadOnlySpan<uint> codes)
    {
        int bit = BitOperations.Log2(codes[0] ^ codes[^1]);
        return codes[0] == codes[^1] ? codes.Length / 2 : codes.IndexOfAnyInRange(codes[^1] >> bit << bit, uint.MaxValue);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refit()
    {
        for (int i = 0; i < _sorted.Length; i++)
        {
            _sorted[i] = places[_order[i]];
        }

        Span<Box> boxes = CollectionsMarshal.AsSpan(_boxes);
        for (int index = boxes.Length - 1; index >= 0; index--)
        {
            ref Box box = ref boxes[index];
            if (box.Count <= LargestTip)
            {
                box.Hold(_sorted.AsSpan(box.Start, box.Count));
            }
            else
            {
                box.Hold(boxes[index + 1], boxes[boxes[index + 1].Next]);
            }
        }
    }

    /// <summary>Lists what pushes a group, its own points too, each as a place and a number of points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListSources(in Box group, List<Vector3> sources)
    {
        sources.Clear();
        (Vector2 low, Vector2 high) = (group.Low, group.High);
        ReadOnlySpan<Box> boxes = CollectionsMarshal.AsSpan(_boxes);
        for (int index = 0; index < boxes.Length;)
        {
            ref readonly Box box = ref boxes[index];
            Vector2 way = Vector2.MaxNative(Vector2.MaxNative(low - box.Center, box.Center - high), default);

            // The kernel is smooth within a distance of 1, so a box much smaller than that is never opened.
            if (box.SquaredDiagonal < Coarseness * ((way.X * way.X) + (way.Y * way.Y) + 0.25f))
            {
                sources.Add(new Vector3(box.Center, box.Count));
                index = box.Next;
                continue;
            }

            for (int point = 0; box.Count <= LargestTip && point < box.Count; point++)
            {
                sources.Add(new Vector3(_sorted[box.Start + point], 1));
            }

            index++;
        }
    }

    /// <summary>Each lane is one point, so the sums are the same at any width of vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Push(in Box group, ReadOnlySpan<Vector3> sources)
    {
        Span<float> xs = stackalloc float[Vector<float>.Count];
        Span<float> ys = stackalloc float[Vector<float>.Count];
        double sum = 0;
        for (int first = group.Start; first < group.Start + group.Count; first += xs.Length)
        {
            int lanes = Math.Min(xs.Length, group.Start + group.Count - first);
            for (int lane = 0; lane < lanes; lane++)
            {
                (xs[lane], ys[lane]) = (_sorted[first + lane].X, _sorted[first + lane].Y);
            }

            (Vector<float> pushX, Vector<float> pushY, Vector<float> kernels) = Sum(new(xs), new(ys), sources);
            for (int lane = 0; lane < lanes; lane++)
            {
                Pushes[_order[first + lane]] = new Vector2(pushX[lane], pushY[lane]);

                // A point's kernel with itself is 1.
                sum += Math.Max(0, kernels[lane] - 1);
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Vector<float> X, Vector<float> Y, Vector<float> Kernels) Sum(
        Vector<float> x, Vector<float> y, ReadOnlySpan<Vector3> sources)
    {
        Vector<float> pushX = default;
        Vector<float> pushY = default;
        Vector<float> kernels = default;
        foreach (ref readonly Vector3 source in sources)
        {
            Vector<float> wayX = x - new Vector<float>(source.X);
            Vector<float> wayY = y - new Vector<float>(source.Y);
            Vector<float> kernel =
                Vector<float>.One / Lanes.MultiplyAdd(wayX, wayX, Lanes.MultiplyAdd(wayY, wayY, Vector<float>.One));
            Vector<float> all = kernel * source.Z;
            kernels += all;
            pushX = Lanes.MultiplyAdd(all * kernel, wayX, pushX);
            pushY = Lanes.MultiplyAdd(all * kernel, wayY, pushY);
        }

        return (pushX, pushY, kernels);
    }

    /// <summary>A run of the sorted points. Its two halves follow it in the list, and <see cref="Next"/> follows those.</summary>
    private struct Box
    {
        public int Start;
        public int Count;
        public int Next;
        public float SquaredDiagonal;
        public Vector2 Center;
        public Vector2 Low;
        public Vector2 High;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Hold(ReadOnlySpan<Vector2> points)
        {
            Vector2 sum = default;
            foreach (Vector2 point in points)
            {
                sum += point;
            }

            (Low, High) = Bounds(points);
            Center = sum / Count;
            SquaredDiagonal = Vector2.DistanceSquared(Low, High);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Hold(in Box first, in Box second)
        {
            Low = Vector2.MinNative(first.Low, second.Low);
            High = Vector2.MaxNative(first.High, second.High);
            Center = ((first.Center * first.Count) + (second.Center * second.Count)) / Count;
            SquaredDiagonal = Vector2.DistanceSquared(Low, High);
        }
    }
}

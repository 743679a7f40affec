using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML.Mixtures;

/// <summary>
/// Four vectors' worth of points, one axis after another. That many keep the processor's multipliers busy, and stay in its
/// first cache while every component is tried on them. An instance serves one thread.
/// </summary>
internal sealed class Tile(int dimensions)
{
    public const int Vectors = 4;

    private readonly float[] _coordinates = new float[dimensions * Size];
    private readonly float[] _offsets = new float[dimensions * Size];

    public static int Size => Vectors * Vector<float>.Count;

    /// <summary>Takes the points from <paramref name="start"/> on. Places past the end keep what they held.</summary>
    public void Load(PointSet points, int start)
    {
        int length = Math.Min(Size, points.Weights.Length - start);
        for (int axis = 0; axis < dimensions; axis++)
        {
            points.Axes[axis].AsSpan(start, length).CopyTo(_coordinates.AsSpan(axis * Size));
        }
    }

    /// <summary>Takes up to <see cref="Size"/> chosen points, from coordinates that are stored point by point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(float[] byPoint, ReadOnlySpan<int> chosen)
    {
        chosen = chosen[..Math.Min(Size, chosen.Length)];
        for (int place = 0; place < chosen.Length; place++)
        {
            ref float target = ref _coordinates[place];
            ReadOnlySpan<float> point = byPoint.AsSpan(chosen[place] * dimensions, dimensions);
            for (int axis = 0; axis < point.Length; axis++)
            {
                Unsafe.Add(ref target, axis * Size) = point[axis];
            }
        }
    }

    /// <summary>The points less an origin: <see cref="Vectors"/> vectors for each axis. The next call overwrites them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<Vector<float>> OffsetsFrom(float[] origin)
    {
        Span<Vector<float>> offsets = _offsets.AsSpan().AsVectors();
        ref Vector<float> from = ref MemoryMarshal.GetReference(_coordinates.AsSpan().AsVectors());
        ref Vector<float> to = ref MemoryMarshal.GetReference(offsets);
        foreach (float coordinate in origin.AsSpan(0, dimensions))
        {
            var shift = new Vector<float>(coordinate);
            to = from - shift;
            Unsafe.Add(ref to, 1) = Unsafe.Add(ref from, 1) - shift;
            Unsafe.Add(ref to, 2) = Unsafe.Add(ref from, 2) - shift;
            Unsafe.Add(ref to, 3) = Unsafe.Add(ref from, 3) - shift;
            from = ref Unsafe.Add(ref from, Vectors);
            to = ref Unsafe.Add(ref to, Vectors);
        }

        return offsets;
    }

    /// <summary>Writes the logarithm of a component's weighted density at each of the <see cref="Size"/> places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogDensities(Component component, Tails tails, Span<float> logs)
    {
        ref Vector<float> offsets = ref MemoryMarshal.GetReference(OffsetsFrom(component.Mean));
        ReadOnlySpan<float> whitening = component.Whitening;
        Quad squares = default;
        int row = dimensions % 2;
        if (row == 1)
        {
            squares.AddSquare(Quad.Times(ref offsets, whitening[0]));
        }

        // Two rows of the triangle at a time share their loads.
        for (; row < dimensions; row += 2)
        {
            ReadOnlySpan<float> upper = whitening.Slice(Component.RowStart(row), row + 1);
            ReadOnlySpan<float> lower = whitening.Slice(Component.RowStart(row + 1), row + 2);
            Quad first = default;
            Quad second = Quad.Times(ref Unsafe.Add(ref offsets, (row + 1) * Vectors), lower[^1]);
            lower = lower[..upper.Length];
            ref Vector<float> along = ref offsets;
            for (int column = 0; column < upper.Length; column++)
            {
                var values = new Quad(ref along);
                first.AddProduct(values, new Vector<float>(upper[column]));
                second.AddProduct(values, new Vector<float>(lower[column]));
                along = ref Unsafe.Add(ref along, Vectors);
            }

            squares.AddSquare(first);
            squares.AddSquare(second);
        }

        Span<Vector<float>> results = logs[..Size].AsVectors();
        var peak = new Vector<float>(component.LogPeak);
        results[0] = peak - tails.Falloff(squares.A);
        results[1] = peak - tails.Falloff(squares.B);
        results[2] = peak - tails.Falloff(squares.C);
        results[3] = peak - tails.Falloff(squares.D);
    }
}

/// <summary>One value for each point of a <see cref="Tile"/>, held in registers.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal struct Quad(ref Vector<float> first)
{
    public Vector<float> A = first;
    public Vector<float> B = Unsafe.Add(ref first, 1);
    public Vector<float> C = Unsafe.Add(ref first, 2);
    public Vector<float> D = Unsafe.Add(ref first, 3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad Times(ref Vector<float> first, float factor)
    {
        Quad product = default;
        product.AddProduct(new Quad(ref first), new Vector<float>(factor));
        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Quad values, Vector<float> factor)
    {
        A = Lanes.MultiplyAdd(values.A, factor, A);
        B = Lanes.MultiplyAdd(values.B, factor, B);
        C = Lanes.MultiplyAdd(values.C, factor, C);
        D = Lanes.MultiplyAdd(values.D, factor, D);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSquare(Quad values)
    {
        A = Lanes.MultiplyAdd(values.A, values.A, A);
        B = Lanes.MultiplyAdd(values.B, values.B, B);
        C = Lanes.MultiplyAdd(values.C, values.C, C);
        D = Lanes.MultiplyAdd(values.D, values.D, D);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply(Quad factors)
    {
        A *= factors.A;
        B *= factors.B;
        C *= factors.C;
        D *= factors.D;
    }

    /// <summary>A running total plus the four products with other values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<float> Dot(Quad other, Vector<float> total) => Lanes.MultiplyAdd(
        A, other.A, Lanes.MultiplyAdd(B, other.B, Lanes.MultiplyAdd(C, other.C, Lanes.MultiplyAdd(D, other.D, total))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<float> Sum() => A + B + (C + D);
}

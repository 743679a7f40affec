using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML.Imaging;

/// <summary>One channel's values, kept in the type they came in, so that a 16-bit image costs two bytes a pixel.</summary>
internal abstract class Samples
{
    public abstract int Count { get; }

    /// <summary>Whether the type holds only whole numbers.</summary>
    public abstract bool AreWhole { get; }

    /// <summary>The values' memory, for a decoder to fill.</summary>
    public abstract Span<byte> Bytes(int start, int count);

    /// <summary>Converts a run of values, as long as the destination.</summary>
    public abstract void CopyTo(int start, Span<float> destination);

    /// <summary>Converts a run of values, as long as the destination.</summary>
    public abstract void CopyTo(int start, Span<double> destination);

    /// <summary>Sets the mask wherever the value is a number other than zero.</summary>
    public abstract void MarkNonZero(Span<byte> mask);

    public abstract double Maximum();

    public abstract bool SameAs(Samples other);

    /// <summary>Whether all values are alike, as in a colour that holds no stain.</summary>
    public abstract bool IsFlat();
}

/// <inheritdoc/>
internal sealed class Samples<T>(T[] values) : Samples
    where T : unmanaged, INumber<T>
{
    public override int Count => values.Length;

    public override bool AreWhole => T.IsZero(T.One / (T.One + T.One));

    public override Span<byte> Bytes(int start, int count) => MemoryMarshal.AsBytes(values.AsSpan(start, count));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void CopyTo(int start, Span<float> destination)
    {
        ReadOnlySpan<T> source = values.AsSpan(start, destination.Length);
        int done = 0;

        // TensorPrimitives converts a camera's 16 bits one value at a time.
        for (; typeof(T) == typeof(ushort) && done + Vector<ushort>.Count <= source.Length; done += Vector<ushort>.Count)
        {
            Vector.Widen(
                new Vector<ushort>(MemoryMarshal.Cast<T, ushort>(source[done..])), out Vector<uint> low, out Vector<uint> high);
            Vector.ConvertToSingle(Vector.AsVectorInt32(low)).CopyTo(destination[done..]);
            Vector.ConvertToSingle(Vector.AsVectorInt32(high)).CopyTo(destination[(done + Vector<uint>.Count)..]);
        }

        TensorPrimitives.ConvertTruncating(source[done..], destination[done..]);
    }

    public override void CopyTo(int start, Span<double> destination) =>
        TensorPrimitives.ConvertTruncating<T, double>(values.AsSpan(start, destination.Length), destination);

    public override void MarkNonZero(Span<byte> mask)
    {
        ReadOnlySpan<T> all = values;
        for (int i = 0; i < all.Length; i++)
        {
            mask[i] |= (byte)(all[i] != T.Zero && !T.IsNaN(all[i]) ? 1 : 0);
        }
    }

    public override double Maximum() => double.CreateTruncating(TensorPrimitives.MaxNumber<T>(values));

    public override bool SameAs(Samples other) => other is Samples<T> typed && typed.Holds(values);

    public override bool IsFlat() => !values.AsSpan().ContainsAnyExcept(values[0]);

    private bool Holds(T[] others) => values.AsSpan().SequenceEqual(others);
}

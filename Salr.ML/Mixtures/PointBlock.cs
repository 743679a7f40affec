using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Mixtures;

/// <summary>A window on consecutive points, with the buffers that one thread needs to work on them within its cache.</summary>
internal sealed class PointBlock(PointSet points)
{
    public const int Size = 256;

    private static readonly float[] AllOnes = [.. Enumerable.Repeat(1f, Size)];

    private readonly float[] _offsets = new float[points.Dimensions * Size];
    private readonly float[] _scratch = new float[2 * Size];
    private int _start;

    /// <summary>The points in the window, padding included.</summary>
    public int Length { get; private set; }

    public ReadOnlySpan<float> Ones => AllOnes.AsSpan(0, Length);

    public ReadOnlySpan<Vector<float>> Weights => points.Weights.AsSpan(_start, Length).AsVectors();

    public void MoveTo(int start)
    {
        _start = start;
        Length = Math.Min(Size, points.Weights.Length - start);
    }

    /// <summary>One of two free buffers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<float>> Scratch(int which) => _scratch.AsSpan(which * Size, Length).AsVectors();

    /// <summary>The points' coordinates on an axis, from the origin last given to <see cref="CenterOn"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<float>> Offsets(int axis) => _offsets.AsSpan(axis * Size, Length).AsVectors();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CenterOn(float[] origin)
    {
        for (int axis = 0; axis < origin.Length; axis++)
        {
            ReadOnlySpan<Vector<float>> coordinates = points.Axes[axis].AsSpan(_start, Length).AsVectors();
            Span<Vector<float>> offsets = Offsets(axis);
            var shift = new Vector<float>(origin[axis]);
            for (int i = 0; i < offsets.Length; i++)
            {
                offsets[i] = coordinates[i] - shift;
            }
        }
    }
}

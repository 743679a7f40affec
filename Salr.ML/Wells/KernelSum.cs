using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Wells;

/// <summary>
/// Sums a kernel, and its gradient up to a constant factor, over whole vectors of points. The kernel,
/// max(0, 1 - d² / reach²)^8, is nearly a Gaussian a quarter of the reach wide, but it ends and needs no exponential.
/// </summary>
internal static class KernelSum
{
    /// <summary>Up to this many axes, every running sum fits in a register.</summary>
    public const int FusedAxes = 4;

    /// <summary>
    /// One trip through the points. It is the largest part of a default fit's work.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Fused(
        PointSet points,
        int start,
        int length,
        float reach,
        ReadOnlySpan<float> place,
        Span<float> gradient)
    {
        // Axes that are absent repeat the last one, at a scale of 0.
        (int b, int c, int d) = (Math.Min(1, place.Length - 1), Math.Min(2, place.Length - 1), place.Length - 1);
        ReadOnlySpan<Vector<float>> weights = points.Weights.AsSpan(start, length).AsVectors();
        var first = new Axis(points.Axes[0].AsSpan(start, length), place[0], 1 / reach);
        var second = new Axis(points.Axes[b].AsSpan(start, length), place[b], place.Length > 1 ? 1 / reach : 0);
        var third = new Axis(points.Axes[c].AsSpan(start, length), place[c], place.Length > 2 ? 1 / reach : 0);
        var fourth = new Axis(points.Axes[d].AsSpan(start, length), place[d], place.Length > 3 ? 1 / reach : 0);
        Vector<float> density = default, alongA = default, alongB = default, alongC = default, alongD = default;
        for (int i = 0; i < weights.Length; i++)
        {
            Vector<float> gapA = first.Gap(i);
            Vector<float> gapB = second.Gap(i);
            Vector<float> gapC = third.Gap(i);
            Vector<float> gapD = fourth.Gap(i);
            Vector<float> squares = Lanes.MultiplyAdd(gapA, gapA, gapB * gapB) + Lanes.MultiplyAdd(gapC, gapC, gapD * gapD);
            Vector<float> pull = Pull(squares, weights[i], ref density);
            alongA = Lanes.MultiplyAdd(pull, gapA, alongA);
            alongB = Lanes.MultiplyAdd(pull, gapB, alongB);
            alongC = Lanes.MultiplyAdd(pull, gapC, alongC);
            alongD = Lanes.MultiplyAdd(pull, gapD, alongD);
        }

        // In this order a real axis overwrites its absent twins.
        gradient[d] = Vector.Sum(alongD) * reach;
        gradient[c] = Vector.Sum(alongC) * reach;
        gradient[b] = Vector.Sum(alongB) * reach;
        gradient[0] = Vector.Sum(alongA) * reach;
        return Vector.Sum(density);
    }

    /// <summary>Any number of axes. <paramref name="scratch"/> is as long as the run of points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float General(
        PointSet points,
        int start,
        float reach,
        ReadOnlySpan<float> place,
        Span<float> gradient,
        Span<float> scratch)
    {
        points.SquaredDistances(place, start, scratch);
        Span<Vector<float>> pulls = scratch.AsVectors();
        ReadOnlySpan<Vector<float>> weights = points.Weights.AsSpan(start, scratch.Length).AsVectors();
        Vector<float> density = default;
        for (int i = 0; i < pulls.Length; i++)
        {
            pulls[i] = Pull(pulls[i] * (1 / (reach * reach)), weights[i], ref density);
        }

        for (int axis = 0; axis < place.Length; axis++)
        {
            var along = new Axis(points.Axes[axis].AsSpan(start, scratch.Length), place[axis], 1);
            Vector<float> sum = default;
            for (int i = 0; i < pulls.Length; i++)
            {
                sum += pulls[i] * along.Gap(i);
            }

            gradient[axis] = Vector.Sum(sum);
        }

        return Vector.Sum(density);
    }

    /// <summary>Adds the kernel to the density, and gives its derivative's size. Distances are in reaches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Pull(Vector<float> squares, Vector<float> weights, ref Vector<float> density)
    {
        Vector<float> root = Vector.MaxNative(Vector<float>.One - squares, Vector<float>.Zero);
        Vector<float> square = root * root;
        Vector<float> pull = weights * root * square * (square * square);
        density = Lanes.MultiplyAdd(pull, root, density);
        return pull;
    }

    /// <summary>The scaled gaps from a place to the points, along one axis.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref struct Axis(Span<float> coordinates, float origin, float scale)
    {
        private readonly Span<Vector<float>> _coordinates = coordinates.AsVectors();
        private readonly Vector<float> _scale = new(scale);
        private readonly Vector<float> _shift = new(-origin * scale);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> Gap(int index) => Lanes.MultiplyAdd(_coordinates[index], _scale, _shift);
    }
}

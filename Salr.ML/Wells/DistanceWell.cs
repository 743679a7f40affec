using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Salr.ML.Particles;

namespace Salr.ML.Wells;

/// <summary>
/// The scale-invariant well of a mask, equations 6 and 7 of the paper, in any dimension. A cell's place in solver
/// space is its coordinates times <see cref="CellSize"/>. It may serve many threads.
/// </summary>
internal sealed class DistanceWell : IWell
{
    /// <summary>The empty cells that a mask needs on every side, for the wall to rise in.</summary>
    public const int Padding = 5;

    private const int SmoothingReach = 3;

    private readonly int[] _shape;
    private readonly int[] _strides;
    private readonly float[] _forces;
    private readonly Vector128<float> _lastInPlane;

    /// <param name="mask">Non-zero inside the object, with <see cref="Padding"/> around it.</param>
    /// <param name="shape">Cells along each axis, the fastest first.</param>
    /// <param name="spacing">A cell's size along each axis, the smallest being 1.</param>
    /// <param name="inside">The mask's distance transform. Its maximum, λ, must be over 1.</param>
    /// <param name="depth">The paper's λmax, to which λ is scaled.</param>
    public DistanceWell(ReadOnlySpan<byte> mask, int[] shape, double[] spacing, float[] inside, double depth)
    {
        _shape = shape;
        _strides = GridShape.Strides(shape);
        float thickness = TensorPrimitives.Max<float>(inside);
        CellSize = [.. spacing.Select(size => (float)(size * depth / thickness))];

        // The reciprocal is what gets smoothed: smoothing V itself would let the wall swamp the well.
        float[] reciprocal = DistanceTransform.Compute(mask, shape, spacing, inside: false);
        Combine(reciprocal, inside, (float)(depth - 1) / (thickness - 1));
        for (int axis = 0; axis < shape.Length; axis++)
        {
            Smooth(reciprocal, axis, 1 / spacing[axis]);
        }

        TensorPrimitives.Divide(TensorPrimitives.Max<float>(reciprocal) / (float)depth, reciprocal, reciprocal);
        Potential = reciprocal;
        _forces = shape.Length == 2 ? [] : Differentiate();
        _lastInPlane = Vector128.Create(MathF.BitDecrement(shape[0] - 2), 1, MathF.BitDecrement(shape[^1] - 2), 1);
    }

    public int Dimensions => _shape.Length;

    /// <summary>A cell's size along each axis, in solver space.</summary>
    public float[] CellSize { get; }

    /// <summary>V at each cell: under 1 inside the object.</summary>
    public float[] Potential { get; }

    public void Force(ReadOnlySpan<float> positions, Span<float> forces, int count, int stride)
    {
        int dimensions = Dimensions;
        if (dimensions == 2)
        {
            ForceInPlane(positions, forces, count, stride);
            return;
        }

        Span<float> weights = stackalloc float[1 << dimensions];
        Span<int> corners = stackalloc int[1 << dimensions];
        for (int particle = 0; particle < count; particle++)
        {
            FindCorners(positions[particle..], stride, corners, weights);
            for (int axis = 0; axis < dimensions; axis++)
            {
                float force = 0;
                for (int corner = 0; corner < corners.Length; corner++)
                {
                    force += weights[corner] * _forces[(corners[corner] * dimensions) + axis];
                }

                forces[(axis * stride) + particle] = force;
            }
        }
    }

    /// <summary>Turns the distances outside the object into 1 / V everywhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(Span<float> outside, ReadOnlySpan<float> inside, float stretch)
    {
        Span<Vector<float>> walls = outside.AsVectors();
        ReadOnlySpan<Vector<float>> depths = inside.AsVectors();
        Vector<float> one = Vector<float>.One;
        for (int i = 0; i < walls.Length; i++)
        {
            Vector<int> within = Vector.GreaterThan(depths[i], Vector<float>.Zero);
            walls[i] = Vector.ConditionalSelect(within, one + (stretch * (depths[i] - one)), one / ((walls[i] * walls[i]) + one));
        }

        for (int cell = walls.Length * Vector<float>.Count; cell < outside.Length; cell++)
        {
            outside[cell] = inside[cell] > 0 ? 1 + (stretch * (inside[cell] - 1)) : 1 / ((outside[cell] * outside[cell]) + 1);
        }
    }

    /// <summary>
    /// An image has thousands of small wells, each visited in few places, so their differences are taken on demand, from
    /// the 4 x 4 cells around a particle. Beyond the last cell with two neighbours, the force is that cell's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForceInPlane(ReadOnlySpan<float> positions, Span<float> forces, int count, int stride)
    {
        int width = _shape[0];
        float[] potential = Potential;
        var lastCorner = (uint)(potential.Length - (3 * width) - 4);

        // Lane 0 is x and lane 2 is y throughout.
        Vector128<float> perCell = Vector128<float>.One / Vector128.Create(CellSize[0], 1, CellSize[1], 1);
        Vector128<float> last = _lastInPlane;
        ReadOnlySpan<float> xs = positions[..count];
        ReadOnlySpan<float> ys = positions.Slice(stride, count);
        Span<float> forcesX = forces[..count];
        Span<float> forcesY = forces.Slice(stride, count);
        for (int particle = 0; particle < xs.Length; particle++)
        {
            Vector128<float> place = Vector128.Create(xs[particle]).WithElement(2, ys[particle]) * perCell;
            place = Vector128.ClampNative(place, Vector128<float>.One, last);
            Vector128<int> cell = Vector128.ConvertToInt32Native(place);
            Vector128<float> along = place - Vector128.ConvertToSingle(cell);
            int corner = ((cell[2] - 1) * width) + cell[0] - 1;

            // Some processors carry a NaN through the clamp, and it must not lead a load out of the array.
            ref float block = ref potential[(uint)corner <= lastCorner ? corner : 0];
            Vector128<float> force = Drops(ref block, (nuint)width, along[0], along[2]) * (0.5f * perCell);
            forcesX[particle] = force[0];
            forcesY[particle] = force[2];
        }
    }

    /// <summary>
    /// The fall of V over two cells, interpolated within a block of 4 x 4: along x in lane 0, and along y in lane 2.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Drops(ref float block, nuint width, float alongX, float alongY)
    {
        Vector128<float> upper = Vector128.LoadUnsafe(ref block, width);
        Vector128<float> lower = Vector128.LoadUnsafe(ref block, 2 * width);
        Vector128<float> level = upper + ((lower - upper) * alongY);
        Vector128<float> above = Vector128.LoadUnsafe(ref block) - lower;
        Vector128<float> down = above + ((upper - Vector128.LoadUnsafe(ref block, 3 * width) - above) * alongY);
        Vector128<float> across = level - Vector128.Shuffle(level, Vector128.Create(2, 3, 0, 1));
        Vector128<float> pairs = Vector128.ConditionalSelect(
            Vector128.Create(-1, -1, 0, 0).AsSingle(), across, Vector128.Shuffle(down, Vector128.Create(0, 0, 1, 2)));
        return pairs + ((Vector128.Shuffle(pairs, Vector128.Create(1, 1, 3, 3)) - pairs) * alongX);
    }

    /// <summary>The cells around a position and their shares in a linear interpolation. Beyond the box, its edge's.</summary>
    private void FindCorners(ReadOnlySpan<float> position, int stride, Span<int> corners, Span<float> weights)
    {
        corners[0] = 0;
        weights[0] = 1;
        for (int axis = 0, known = 1; axis < _shape.Length; axis++, known *= 2)
        {
            float along = Math.Clamp(position[axis * stride] / CellSize[axis], 0, _shape[axis] - 1);
            int below = Math.Min(float.ConvertToIntegerNative<int>(along), _shape[axis] - 2);
            for (int corner = 0; corner < known; corner++)
            {
                corners[corner] += below * _strides[axis];
                corners[known + corner] = corners[corner] + _strides[axis];
                weights[known + corner] = weights[corner] * (along - below);
                weights[corner] -= weights[known + corner];
            }
        }
    }

    /// <summary>Smooths along an axis, one slab at a time, with the slab's first and last slices repeated outwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Smooth(Span<float> values, int axis, double width)
    {
        Span<float> kernel = stackalloc float[(2 * SmoothingReach) + 1];
        for (int tap = 0; tap < kernel.Length; tap++)
        {
            kernel[tap] = (float)Math.Exp(-Math.Pow((tap - SmoothingReach) / width, 2) / 2);
        }

        TensorPrimitives.Divide(kernel, TensorPrimitives.Sum<float>(kernel), kernel);
        int stride = _strides[axis];
        int size = _shape[axis] * stride;
        float[] rented = ArrayPool<float>.Shared.Rent(size + (2 * SmoothingReach * stride));
        Span<float> padded = rented;
        for (int start = 0; start < values.Length; start += size)
        {
            Span<float> slab = values.Slice(start, size);
            slab.CopyTo(padded[(SmoothingReach * stride)..]);
            for (int slice = 0; slice < SmoothingReach; slice++)
            {
                slab[..stride].CopyTo(padded[(slice * stride)..]);
                slab[^stride..].CopyTo(padded[(size + ((SmoothingReach + slice) * stride))..]);
            }

            LineFilter.Apply(padded, kernel, stride, slab);
        }

        ArrayPool<float>.Shared.Return(rented);
    }

    /// <summary>-∇V by central differences, one-sided at the box's edge, with a cell's axes side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Differentiate()
    {
        float[] potential = Potential;
        int dimensions = Dimensions;
        var forces = new float[potential.Length * dimensions];
        for (int axis = 0; axis < dimensions; axis++)
        {
            int stride = _strides[axis];
            int size = _shape[axis] * stride;
            float perCell = 1 / CellSize[axis];
            for (int start = 0; start < potential.Length; start += size)
            {
                int last = start + size - stride;
                for (int cell = start + stride; cell < last; cell++)
                {
                    forces[(cell * dimensions) + axis] = (potential[cell - stride] - potential[cell + stride]) * (perCell / 2);
                }

                for (int i = 0; i < stride; i++)
                {
                    forces[((start + i) * dimensions) + axis] = (potential[start + i] - potential[start + i + stride]) * perCell;
                    forces[((last + i) * dimensions) + axis] = (potential[last + i - stride] - potential[last + i]) * perCell;
                }
            }
        }

        return forces;
    }
}

using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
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
        _forces = Differentiate();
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
        for (int cell = 0; cell < outside.Length; cell++)
        {
            outside[cell] = inside[cell] > 0 ? 1 + (stretch * (inside[cell] - 1)) : 1 / ((outside[cell] * outside[cell]) + 1);
        }
    }

    /// <summary>Two cells side by side hold four floats, so an image's interpolation is two loads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForceInPlane(ReadOnlySpan<float> positions, Span<float> forces, int count, int stride)
    {
        (int width, int height) = (_shape[0], _shape[1]);
        (float perX, float perY) = (1 / CellSize[0], 1 / CellSize[1]);
        for (int particle = 0; particle < count; particle++)
        {
            float x = float.MinNative(float.MaxNative(positions[particle] * perX, 0), width - 1);
            float y = float.MinNative(float.MaxNative(positions[stride + particle] * perY, 0), height - 1);
            int column = Math.Min((int)x, width - 2);
            int row = Math.Min((int)y, height - 2);
            int cell = 2 * ((row * width) + column);
            var upper = new Vector4(_forces.AsSpan(cell, 4));
            Vector4 pair = upper + ((new Vector4(_forces.AsSpan(cell + (2 * width), 4)) - upper) * (y - row));
            forces[particle] = pair.X + ((pair.Z - pair.X) * (x - column));
            forces[stride + particle] = pair.Y + ((pair.W - pair.Y) * (x - column));
        }
    }

    /// <summary>The cells around a position and their shares in a linear interpolation. Beyond the box, its edge's.</summary>
    private void FindCorners(ReadOnlySpan<float> position, int stride, Span<int> corners, Span<float> weights)
    {
        corners[0] = 0;
        weights[0] = 1;
        for (int axis = 0, known = 1; axis < _shape.Length; axis++, known *= 2)
        {
            float along = Math.Clamp(position[axis * stride] / CellSize[axis], 0, _shape[axis] - 1);
            int below = Math.Min((int)along, _shape[axis] - 2);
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
        Span<float> padded = new float[Lanes.Pad(size) + (2 * SmoothingReach * stride)];
        for (int start = 0; start < values.Length; start += size)
        {
            Span<float> slab = values.Slice(start, size);
            slab.CopyTo(padded[(SmoothingReach * stride)..]);
            for (int slice = 0; slice < SmoothingReach; slice++)
            {
                slab[..stride].CopyTo(padded[(slice * stride)..]);
                slab[^stride..].CopyTo(padded[(size + ((SmoothingReach + slice) * stride))..]);
            }

            // Each sum overwrites only cells that no later sum reads.
            for (int cell = 0; cell < size; cell += Vector<float>.Count)
            {
                Vector<float> sum = Vector<float>.Zero;
                for (int tap = 0; tap < kernel.Length; tap++)
                {
                    sum += kernel[tap] * new Vector<float>(padded[(cell + (tap * stride))..]);
                }

                sum.CopyTo(padded[cell..]);
            }

            padded[..size].CopyTo(slab);
        }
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

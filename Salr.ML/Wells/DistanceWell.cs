using System.Numerics.Tensors;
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
        float stretch = (float)(depth - 1) / (thickness - 1);
        for (int cell = 0; cell < reciprocal.Length; cell++)
        {
            reciprocal[cell] = mask[cell] != 0
                ? 1 + (stretch * (inside[cell] - 1))
                : 1 / ((reciprocal[cell] * reciprocal[cell]) + 1);
        }

        for (int axis = 0; axis < shape.Length; axis++)
        {
            reciprocal = Smooth(reciprocal, axis, 1 / spacing[axis]);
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

    private float[] Smooth(float[] values, int axis, double width)
    {
        double[] kernel = [.. Enumerable.Range(-SmoothingReach, (2 * SmoothingReach) + 1)
            .Select(offset => Math.Exp(-offset * offset / (2 * width * width)))];
        double total = kernel.Sum();
        var smooth = new float[values.Length];
        int length = _shape[axis];
        int stride = _strides[axis];
        foreach (int start in GridShape.LineStarts(values.Length, length, stride))
        {
            for (int cell = 0; cell < length; cell++)
            {
                double sum = 0;
                for (int tap = 0; tap < kernel.Length; tap++)
                {
                    sum += kernel[tap] * values[start + (Math.Clamp(cell + tap - SmoothingReach, 0, length - 1) * stride)];
                }

                smooth[start + (cell * stride)] = (float)(sum / total);
            }
        }

        return smooth;
    }

    /// <summary>-∇V by central differences, one-sided at the box's edge, with a cell's axes side by side.</summary>
    private float[] Differentiate()
    {
        var forces = new float[Potential.Length * Dimensions];
        for (int axis = 0; axis < Dimensions; axis++)
        {
            int stride = _strides[axis];
            foreach (int start in GridShape.LineStarts(Potential.Length, _shape[axis], stride))
            {
                for (int cell = 0; cell < _shape[axis]; cell++)
                {
                    int below = Math.Max(cell - 1, 0);
                    int above = Math.Min(cell + 1, _shape[axis] - 1);
                    float drop = Potential[start + (below * stride)] - Potential[start + (above * stride)];
                    forces[((start + (cell * stride)) * Dimensions) + axis] = drop / ((above - below) * CellSize[axis]);
                }
            }
        }

        return forces;
    }
}

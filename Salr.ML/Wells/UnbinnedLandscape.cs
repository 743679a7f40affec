using System.Numerics;
using System.Runtime.CompilerServices;
using Salr.ML.Particles;

namespace Salr.ML.Wells;

/// <summary>
/// The inverse of a kernel density, as the paper's discussion proposes. The points are sorted along the first axis,
/// so the neighbours of a place lie in one slab of them.
/// </summary>
internal sealed class UnbinnedLandscape : ILandscape
{
    private const float WidthsOfReach = 4;

    /// <summary>Rows within a cube this many widths across are one point. Wider is faster, and grainier.</summary>
    private const double WidthsOfCell = 1.5;

    private readonly PointSet _points;
    private readonly float _reach;
    private readonly float _floor;
    private readonly float _forcePerSlope;
    private readonly float[] _densities;

    /// <param name="rows">The rows, or a weighted sample of them.</param>
    /// <param name="width">The kernel's width, s.</param>
    /// <param name="floor">The density at which V is 1, or null to choose it.</param>
    /// <param name="mostPoints">About how many points the rows are compressed to.</param>
    /// <param name="options">The force's scale.</param>
    /// <param name="random">For the compression.</param>
    public UnbinnedLandscape(PointSet rows, double width, double? floor, int mostPoints, WellOptions options, SeededRandom random)
    {
        _reach = (float)(WidthsOfReach * width);
        _points = Compress(rows, width, mostPoints, random);
        _densities = new float[_points.Count];
        var slopes = new float[_points.Count];
        var gradient = new float[_points.Dimensions];
        var pulls = new float[_points.Weights.Length];
        for (int point = 0; point < slopes.Length; point++)
        {
            _densities[point] = Density(_points.Point(point), gradient, pulls);
            slopes[point] =
                System.Numerics.Tensors.TensorPrimitives.Norm<float>(gradient) / _densities[point] / _densities[point];
        }

        float lonePeak = MathNet.Numerics.Statistics.ArrayStatistics.QuantileInplace(_points.Weights[.._points.Count], 0.02);
        _floor = (float)(floor ?? InverseDensity.Floor([.. _densities], lonePeak));
        float steep = SteepSlope(slopes, options.ForcePercentile / 100);
        _forcePerSlope = steep > 0 ? (float)options.ForceScale / steep : 0;
    }

    public double Floor => _floor;

    public double Potential(float[] place) =>
        InverseDensity.Potential(Density(place, new float[place.Length], new float[_points.Weights.Length]), _floor);

    public IReadOnlyList<float[]> Sites(double lowest, double highest) => [.. Enumerable.Range(0, _points.Count)
        .Where(
            point => _densities[point] > _floor && _floor / _densities[point] >= lowest && _floor / _densities[point] <= highest)
        .Select(_points.Point)];

    public IWell CreateWell(double scale) => new Well(this, (float)scale);

    /// <summary>Collapses rows that the kernel cannot tell apart, thins what is left, and makes the weights shares.</summary>
    private static PointSet Compress(PointSet rows, double width, int mostPoints, SeededRandom random)
    {
        var cells = new Cells(rows, WidthsOfCell * width);
        PointSet points = cells.Collapse();
        if (points.Count > mostPoints)
        {
            points = Thinning.Draw(points, Array.ConvertAll(cells.Sizes, size => (float)size), mostPoints, random).Points;
        }

        int[] order = [.. Enumerable.Range(0, points.Count)];
        Array.Sort(points.Axes[0][..points.Count], order);
        points = points.Subset(order);
        System.Numerics.Tensors.TensorPrimitives.Divide(points.Weights, (float)points.TotalWeight, points.Weights);
        return points;
    }

    /// <summary>A quantile of the slope over the well's volume: a point stands for its weight over its density.</summary>
    private float SteepSlope(float[] slopes, double quantile)
    {
        int[] inside = [.. Enumerable.Range(0, slopes.Length).Where(point => _densities[point] > _floor)];
        Array.Sort(Array.ConvertAll(inside, point => slopes[point]), inside);
        double left = quantile * inside.Sum(point => (double)_points.Weights[point] / _densities[point]);
        foreach (int point in inside)
        {
            left -= (double)_points.Weights[point] / _densities[point];
            if (left <= 0 || point == inside[^1])
            {
                return slopes[point];
            }
        }

        return 0;
    }

    /// <summary>The density at a place and, up to a constant factor, its gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Density(ReadOnlySpan<float> place, Span<float> gradient, float[] scratch)
    {
        int start = FirstBeyond(place[0] - _reach) / Vector<float>.Count * Vector<float>.Count;
        int length = Lanes.Pad(FirstBeyond(place[0] + _reach)) - start;
        return place.Length <= KernelSum.FusedAxes
            ? KernelSum.Fused(_points, start, length, _reach, place, gradient)
            : KernelSum.General(_points, start, _reach, place, gradient, scratch.AsSpan(0, length));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstBeyond(float coordinate)
    {
        float[] sorted = _points.Axes[0];
        int first = 0;
        for (int left = _points.Count; left > 1; left -= left / 2)
        {
            first += (left / 2) & -(sorted[first + (left / 2) - 1] <= coordinate ? 1 : 0);
        }

        return first + (sorted[first] <= coordinate ? 1 : 0);
    }

    private sealed class Well(UnbinnedLandscape landscape, float scale) : IWell
    {
        private readonly float[] _scratch = new float[landscape._points.Weights.Length];

        public int Dimensions => landscape._points.Dimensions;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Force(ReadOnlySpan<float> positions, Span<float> forces, int count, int stride)
        {
            Span<float> place = stackalloc float[Dimensions];
            Span<float> gradient = stackalloc float[Dimensions];
            for (int particle = 0; particle < count; particle++)
            {
                for (int axis = 0; axis < place.Length; axis++)
                {
                    place[axis] = positions[(axis * stride) + particle] / scale;
                }

                // -∇V is ∇ρ / ρ² where V is below its cap. Holding ρ at the cap's value beyond that lets the force fade
                // with the gradient, where a sudden drop to nothing would stall the integrator.
                float density = Math.Max(landscape.Density(place, gradient, _scratch), landscape._floor / InverseDensity.Highest);
                float factor = landscape._forcePerSlope / density / density;
                for (int axis = 0; axis < place.Length; axis++)
                {
                    forces[(axis * stride) + particle] = factor * gradient[axis];
                }
            }
        }
    }
}

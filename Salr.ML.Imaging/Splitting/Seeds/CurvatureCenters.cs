using System.Numerics;
using System.Runtime.InteropServices;
using Salr.ML.Imaging.Filters;
using Salr.ML.Wells;

namespace Salr.ML.Imaging;

/// <summary>The centres of curvature of a 2-D object's convex stretches: the paper's best places to start particles.</summary>
internal sealed class CurvatureCenters
{
    /// <summary>Fewer vertices than this have no curvature worth the name.</summary>
    private const int ShortestContour = 4;

    private readonly float _concaveAbove;
    private readonly float[] _smoothing;
    private readonly float[] _slope;
    private readonly float[] _bend;

    /// <summary>Measures an object whose greatest depth is <paramref name="lambda"/> pixel widths.</summary>
    public CurvatureCenters(Patch patch, double lambda)
    {
        double width = Math.Max(1, Math.Round(lambda / patch.Spacing.X / 9));
        _concaveAbove = (float)(1 / (2 * Math.Max(1, Math.Round(2 * lambda))));
        _smoothing = Gaussian.Kernel(width);
        (_slope, _bend) = Derivatives(_smoothing);
        float highest = float.MinValue;
        foreach (Vector2[] contour in Contours.Trace(patch).Where(contour => contour.Length >= ShortestContour))
        {
            highest = Math.Max(highest, AddCenters(contour));
        }

        IsConvex = highest < 0.25 / lambda;
    }

    public bool IsConvex { get; }

    public List<Vector2> Centers { get; } = [];

    /// <summary>Replaces values by their lower convex hull, so that an ellipse's flat sides point at its middle too.</summary>
    internal static void LowerHull(Span<float> values)
    {
        var hull = new int[values.Length];
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            while (count >= 2 && Slope(values, hull[count - 2], hull[count - 1]) >= Slope(values, hull[count - 2], i))
            {
                count--;
            }

            hull[count++] = i;
        }

        for (int edge = 1; edge < count; edge++)
        {
            float slope = Slope(values, hull[edge - 1], hull[edge]);
            for (int i = hull[edge - 1] + 1; i < hull[edge]; i++)
            {
                values[i] = values[i - 1] + slope;
            }
        }
    }

    private static float Slope(ReadOnlySpan<float> values, int from, int to) => (values[to] - values[from]) / (to - from);

    /// <summary>Derivative kernels, scaled to be exact on a parabola although the Gaussian is cut short.</summary>
    private static (float[] Slope, float[] Bend) Derivatives(float[] gaussian)
    {
        int reach = gaussian.Length / 2;
        float second = 0;
        float fourth = 0;
        for (int i = -reach; i <= reach; i++)
        {
            second += gaussian[i + reach] * i * i;
            fourth += gaussian[i + reach] * i * i * i * i;
        }

        var slope = new float[gaussian.Length];
        var bend = new float[gaussian.Length];
        for (int i = -reach; i <= reach; i++)
        {
            slope[i + reach] = gaussian[i + reach] * i / second;
            bend[i + reach] = 2 * gaussian[i + reach] * ((i * i) - second) / (fourth - (second * second));
        }

        return (slope, bend);
    }

    private static Vector2[] Filter(Vector2[] ring, float[] kernel)
    {
        var padded = new Vector2[ring.Length + kernel.Length - 1];
        int at = (ring.Length - (kernel.Length / 2 % ring.Length)) % ring.Length;
        foreach (ref Vector2 vertex in padded.AsSpan())
        {
            vertex = ring[at];
            at = at + 1 == ring.Length ? 0 : at + 1;
        }

        var filtered = new Vector2[ring.Length];
        LineFilter.Apply(
            MemoryMarshal.Cast<Vector2, float>(padded), kernel, 2, MemoryMarshal.Cast<Vector2, float>(filtered.AsSpan()));
        return filtered;
    }

    /// <summary>Adds one contour's centres, and returns its highest curvature. Convex is negative.</summary>
    private float AddCenters(Vector2[] contour)
    {
        Vector2[] smooth = Filter(contour, _smoothing);
        Vector2[] tangents = Filter(smooth, _slope);
        Vector2[] bends = Filter(smooth, _bend);
        var curvature = new float[contour.Length];
        for (int i = 0; i < curvature.Length; i++)
        {
            float speed = Math.Max(tangents[i].Length(), 1e-6f);
            tangents[i] /= speed;
            curvature[i] = Math.Max(-1, ((tangents[i].Y * bends[i].X) - (tangents[i].X * bends[i].Y)) / (speed * speed));
        }

        foreach ((int start, int length) in ConvexStretches(curvature))
        {
            var hull = new float[length];
            for (int i = 0; i < length; i++)
            {
                hull[i] = curvature[(start + i) % contour.Length];
            }

            LowerHull(hull);
            for (int i = 0; i < length; i++)
            {
                int vertex = (start + i) % contour.Length;
                if (hull[i] < 0)
                {
                    Centers.Add(contour[vertex] + (new Vector2(tangents[vertex].Y, -tangents[vertex].X) / hull[i]));
                }
            }
        }

        return curvature.Max();
    }

    private IEnumerable<(int Start, int Length)> ConvexStretches(float[] curvature)
    {
        int count = curvature.Length;
        var concave = new bool[count];
        for (int i = 0; i < count; i++)
        {
            concave[i] = Vote(curvature[(i + count - 1) % count]) + Vote(curvature[i]) + Vote(curvature[(i + 1) % count]) >= 2;
        }

        int first = Array.IndexOf(concave, true) + 1;
        int length = 0;
        for (int i = 0; i <= count; i++)
        {
            if (i < count && !concave[(first + i) % count])
            {
                length++;
            }
            else if (length > 0)
            {
                yield return (first + i - length, length);
                length = 0;
            }
        }
    }

    private int Vote(float curvature) => curvature > _concaveAbove ? 1 : 0;
}

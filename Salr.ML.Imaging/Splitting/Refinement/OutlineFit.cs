using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML.Imaging;

/// <summary>
/// Fits an ellipse or ellipsoid to the part of a nucleus's outline that shows, by linear least squares on the
/// quadric's coefficients. Unlike moments, this recovers the part that lies under a neighbour.
/// </summary>
internal static class OutlineFit
{
    /// <summary>
    /// The pull towards the moments' shape, against 1 for a whole outline. Less lets short arcs give wild shapes.
    /// </summary>
    private const float Stiffness = 0.02f;

    /// <summary>A fit whose radius or centre changes by more than this many radii is not believed.</summary>
    private const float LargestChange = 0.7f;

    /// <summary>The floats in a row of the equations, and the column of their right-hand side.</summary>
    private const int Width = 12;
    private const int Residual = 9;

    /// <summary>Corrects <paramref name="start"/>, and returns it as it is where the points describe no ellipsoid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Ellipsoid Fit(in Ellipsoid start, OutlinePoint[] outline, ReadOnlySpan<int> points, int dimensions)
    {
        int terms = dimensions == 2 ? 5 : 9;
        Span<float> system = stackalloc float[9 * Width];
        Span<Vector4> quarters = MemoryMarshal.Cast<float, Vector4>(system);
        Span<float> row = stackalloc float[Width];
        float perExtent = 1 / (float)Ball.Surface(start.Radius, dimensions);
        SymmetricMatrix form = start.Form * (start.Radius * start.Radius);
        foreach (int point in points)
        {
            Vector3 p = (outline[point].Position - start.Center) / start.Radius;
            Expand(p, row);

            // A row of the normal equations is the nine terms, and then the residual.
            var first = new Vector4(1, p.X, p.Y, row[3]);
            var second = new Vector4(row[4], p.Z, row[6], row[7]);
            var third = new Vector4(row[8], Vector3.Dot(p, form * p) - 1, 0, 0);
            float weight = outline[point].Extent * perExtent;
            for (int i = 0; i < terms; i++)
            {
                var factor = new Vector4(weight * row[i]);
                quarters[3 * i] += factor * first;
                quarters[(3 * i) + 1] += factor * second;
                quarters[(3 * i) + 2] += factor * third;
            }
        }

        row.Clear();
        Solve(system, terms, row);
        return Correct(start, form, row, dimensions);
    }

    /// <summary>The terms of a quadric that leave its trace alone; the first five are those of a conic.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Expand(Vector3 p, Span<float> terms)
    {
        terms[0] = 1;
        terms[1] = p.X;
        terms[2] = p.Y;
        terms[3] = (p.X * p.X) - (p.Y * p.Y);
        terms[4] = 2 * p.X * p.Y;
        terms[5] = p.Z;
        terms[6] = 2 * p.X * p.Z;
        terms[7] = 2 * p.Y * p.Z;
        terms[8] = (0.5f * ((p.X * p.X) + (p.Y * p.Y))) - (p.Z * p.Z);
    }

    /// <summary>Gaussian elimination on the upper triangle. The stiffness keeps every pivot positive.</summary>
    private static void Solve(Span<float> system, int terms, Span<float> solution)
    {
        for (int i = 0; i < terms; i++)
        {
            system[(i * Width) + i] += Stiffness;
            for (int below = i + 1; below < terms; below++)
            {
                float factor = system[(i * Width) + below] / system[(i * Width) + i];
                for (int j = below; j <= Residual; j++)
                {
                    system[(below * Width) + j] -= factor * system[(i * Width) + j];
                }
            }
        }

        for (int i = terms - 1; i >= 0; i--)
        {
            float sum = system[(i * Width) + Residual];
            for (int j = i + 1; j < terms; j++)
            {
                sum -= system[(i * Width) + j] * solution[j];
            }

            solution[i] = sum / system[(i * Width) + i];
        }
    }

    private static Ellipsoid Correct(in Ellipsoid start, SymmetricMatrix form, ReadOnlySpan<float> c, int dimensions)
    {
        form += new SymmetricMatrix(-c[3] - (c[8] / 2), c[3] - (c[8] / 2), c[8], -c[4], -c[6], -c[7]);
        if (!form.IsPositiveDefinite)
        {
            return start;
        }

        Vector3 shift = form.Inverse() * (new Vector3(c[1], c[2], c[5]) / 2);
        float level = 1 + c[0] + Vector3.Dot(shift, form * shift);
        var fitted =
            Ellipsoid.Of(start.Center + (shift * start.Radius), form * (1 / (level * start.Radius * start.Radius)), dimensions);
        bool believable =
            level > 0 && shift.Length() < LargestChange && Math.Abs((fitted.Radius / start.Radius) - 1) < LargestChange;
        return believable ? fitted : start;
    }
}

using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>
/// Fits an ellipse or ellipsoid to the part of a nucleus's outline that shows, by linear least squares on the
/// quadric's coefficients. Unlike moments, this recovers the part that lies under a neighbour.
/// </summary>
internal static class OutlineFit
{
    /// <summary>The pull towards the moments' shape, against 1 for a whole outline. Less lets short arcs give wild shapes.</summary>
    private const float Stiffness = 0.02f;

    /// <summary>A fit whose radius or centre changes by more than this many radii is not believed.</summary>
    private const float LargestChange = 0.7f;

    /// <summary>Corrects <paramref name="start"/>, and returns it as it is where the points describe no ellipsoid.</summary>
    public static Ellipsoid Fit(in Ellipsoid start, OutlinePoint[] outline, ReadOnlySpan<int> points, int dimensions)
    {
        int terms = dimensions == 2 ? 5 : 9;
        Span<float> system = stackalloc float[9 * 10];
        Span<float> row = stackalloc float[10];
        float perExtent = 1 / (float)Ball.Surface(start.Radius, dimensions);
        SymmetricMatrix form = start.Form * (start.Radius * start.Radius);
        foreach (int point in points)
        {
            Vector3 p = (outline[point].Position - start.Center) / start.Radius;
            Expand(p, row);
            row[terms] = Vector3.Dot(p, form * p) - 1;
            float weight = outline[point].Extent * perExtent;
            for (int i = 0; i < terms; i++)
            {
                float factor = weight * row[i];
                for (int j = i; j <= terms; j++)
                {
                    system[(i * 10) + j] += factor * row[j];
                }
            }
        }

        row.Clear();
        Solve(system, terms, row);
        return Correct(start, form, row, dimensions);
    }

    /// <summary>The terms of a quadric that leave its trace alone; the first five are those of a conic.</summary>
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
            system[i * 11] += Stiffness;
            for (int below = i + 1; below < terms; below++)
            {
                float factor = system[(i * 10) + below] / system[i * 11];
                for (int j = below; j <= terms; j++)
                {
                    system[(below * 10) + j] -= factor * system[(i * 10) + j];
                }
            }
        }

        for (int i = terms - 1; i >= 0; i--)
        {
            float sum = system[(i * 10) + terms];
            for (int j = i + 1; j < terms; j++)
            {
                sum -= system[(i * 10) + j] * solution[j];
            }

            solution[i] = sum / system[i * 11];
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
        var fitted = Ellipsoid.Of(start.Center + (shift * start.Radius), form * (1 / (level * start.Radius * start.Radius)), dimensions);
        bool believable = level > 0 && shift.Length() < LargestChange && Math.Abs((fitted.Radius / start.Radius) - 1) < LargestChange;
        return believable ? fitted : start;
    }
}

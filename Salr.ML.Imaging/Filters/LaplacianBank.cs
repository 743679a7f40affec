using System.Numerics.Tensors;

namespace Salr.ML.Imaging.Filters;

/// <summary>
/// The gLoG filter bank of Kong, Akakin and Sarma: Laplacians of round and elliptical Gaussians, negated for bright nuclei.
/// Convolution is linear, so the bank is summed into one kernel.
/// </summary>
internal sealed class LaplacianBank
{
    private const int Orientations = 9;

    private readonly float[] _kernel;

    /// <param name="radius">The radius of a nucleus, in pixels.</param>
    /// <param name="roundOnly">Whether to leave out the elliptical filters, which gives mLoG.</param>
    public LaplacianBank(double radius, bool roundOnly)
    {
        int narrowest = Math.Max(1, (int)Math.Round(radius / Math.Sqrt(2) * 2 / 3));
        int widest = Math.Max(narrowest, (int)Math.Round(radius / Math.Sqrt(2) * 4 / 3));
        Reach = (int)Math.Ceiling(3.5 * widest);
        _kernel = new float[Side * Side];
        for (int along = narrowest; along <= widest; along++)
        {
            Add(along, along, 0);
            for (int across = narrowest; across < along && !roundOnly; across++)
            {
                for (int turn = 0; turn < Orientations; turn++)
                {
                    Add(along, across, Math.PI * turn / Orientations);
                }
            }
        }

        // Cut off at its reach, the kernel would otherwise respond to plain brightness.
        TensorPrimitives.Subtract(_kernel, TensorPrimitives.Average<float>(_kernel), _kernel);
    }

    /// <summary>The kernel's half-width.</summary>
    public int Reach { get; }

    private int Side => (2 * Reach) + 1;

    /// <summary>The summed response, slice by slice.</summary>
    public Plane Apply(Plane source)
    {
        Extent extent = source.Extent;
        var response = new Plane(extent);
        var padded = new float[extent.Width + (2 * Reach)];
        for (int row = 0; row < extent.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, extent.Height);
            Span<float> sum = response.Row(row);
            for (int down = 0; down < Side; down++)
            {
                Plane.Pad(source.Row(y + down - Reach, z), padded);
                for (int across = 0; across < Side; across++)
                {
                    TensorPrimitives.MultiplyAdd(padded.AsSpan(across, extent.Width), _kernel[(down * Side) + across], sum, sum);
                }
            }
        }

        return response;
    }

    private void Add(double sigmaX, double sigmaY, double angle)
    {
        (double sin, double cos) = Math.SinCos(angle);
        double a = (cos * cos / (2 * sigmaX * sigmaX)) + (sin * sin / (2 * sigmaY * sigmaY));
        double b = sin * cos * ((1 / (sigmaY * sigmaY)) - (1 / (sigmaX * sigmaX))) / 2;
        double c = (sin * sin / (2 * sigmaX * sigmaX)) + (cos * cos / (2 * sigmaY * sigmaY));
        for (int i = 0; i < _kernel.Length; i++)
        {
            int x = (i % Side) - Reach;
            int y = (i / Side) - Reach;
            double slopeX = 2 * ((a * x) + (b * y));
            double slopeY = 2 * ((b * x) + (c * y));

            // The filter's weight, the product of its widths, cancels the same product in the Gaussian's unit sum.
            double gaussian = Math.Exp(-((a * x * x) + (2 * b * x * y) + (c * y * y))) / Math.Tau;
            _kernel[i] += (float)(gaussian * ((2 * (a + c)) - (slopeX * slopeX) - (slopeY * slopeY)));
        }
    }
}

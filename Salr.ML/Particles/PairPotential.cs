using System.Globalization;
using System.Numerics;
using MathNet.Numerics.RootFinding;

namespace Salr.ML.Particles;

/// <summary>The SALR interaction, V(r) = 1 / (r + ε) - A exp(-(r - μ)² / 2σ²): equation 2 of the paper.</summary>
internal sealed record PairPotential(double Amplitude, double Mean, double Width)
{
    /// <summary>The paper's ε, which keeps the repulsion finite at r = 0.</summary>
    public const double Softening = 0.2;

    /// <summary>Finds the potential with V(minimum) = depth and V'(minimum) = V'(extent) = 0.</summary>
    public static PairPotential Solve(double depth, double minimum, double extent)
    {
        // The two conditions at the minimum fix the Gaussian's height and log-slope there. That leaves one
        // equation in u = 1 / σ², which is concave, and whose larger root is where attraction ends.
        double height = (1 / (minimum + Softening)) - depth;
        double slope = 1 / (Math.Pow(minimum + Softening, 2) * height);
        double span = extent - minimum;
        double Balance(double u) =>
            Math.Log(height * (slope + (u * span)) * Math.Pow(extent + Softening, 2)) - (slope * span) - (u * span * span / 2);

        double top = Math.Max(1e-12, ((2 / span) - slope) / span);
        if (!(Balance(top) > 0) || !Brent.TryFindRoot(Balance, top, top + (400 / (span * span)), 1e-12, 200, out double root))
        {
            throw new ArgumentException(string.Create(
                CultureInfo.InvariantCulture,
                $"No pair potential has PairDepth {depth}, PairMinimum {minimum} and SolverExtent {extent}. Scale solver space "
                + $"instead: keep SolverExtent near 12 and PairMinimum near 2, and set the extent in the data's own units."));
        }

        return new PairPotential(height * Math.Exp(slope * slope / (2 * root)), minimum - (slope / root), 1 / Math.Sqrt(root));
    }

    public double Value(double distance) => (1 / (distance + Softening)) - Attraction(distance);

    public double Derivative(double distance) =>
        (Attraction(distance) * (distance - Mean) / (Width * Width)) - Math.Pow(distance + Softening, -2);

    public Vector<float> Derivative(Vector<float> distance)
    {
        Vector<float> offset = (distance - new Vector<float>((float)Mean)) * (float)(1 / Width);
        Vector<float> softened = distance + new Vector<float>((float)Softening);
        return ((float)(Amplitude / Width) * offset * Lanes.Exp(-0.5f * offset * offset)) - (Vector<float>.One / (softened * softened));
    }

    private double Attraction(double distance) => Amplitude * Math.Exp(-Math.Pow((distance - Mean) / Width, 2) / 2);
}

namespace Salr.ML.Imaging.Plates;

/// <summary>A made-up cell of a DNA-damage assay. Lengths are in pixels, and stains in photons.</summary>
internal sealed record DamagedCell(double X, double Y, double Radius)
{
    public double Stretch { get; init; } = 1;

    public double Angle { get; init; }

    public double Dna { get; init; } = 400;

    /// <summary>The deviation of the logarithm of the DNA stain, from place to place.</summary>
    public double Condensation { get; init; } = 0.04;

    /// <summary>The diffuse marker in the nucleus.</summary>
    public double Marker { get; init; }

    /// <summary>As <see cref="Condensation"/>, of the marker.</summary>
    public double Mottle { get; init; }

    /// <summary>The marker in the cytoplasm.</summary>
    public double Cytoplasm { get; init; }

    public IReadOnlyList<(double X, double Y, double Height)> Foci { get; init; } = [];

    /// <summary>The deviation of each focus's Gaussian.</summary>
    public double FocusWidth { get; init; } = 1.1;

    public (double X, double Y)? Micronucleus { get; init; }

    /// <summary>The square of a point's distance from the centre, in units that make the outline 1.</summary>
    public double SquaredDistance(double x, double y)
    {
        (double sin, double cos) = Math.SinCos(Angle);
        double along = (((x - X) * cos) + ((y - Y) * sin)) / (Radius * Stretch);
        double across = (((y - Y) * cos) - ((x - X) * sin)) * Stretch / Radius;
        return (along * along) + (across * across);
    }

    /// <summary>The cell with foci at random places; with fewer than asked for, if no more fit.</summary>
    /// <param name="count">How many.</param>
    /// <param name="height">Draws a focus's height.</param>
    /// <param name="apart">The least distance between two, in their widths. At 2 they just fail to show a dip.</param>
    /// <param name="random">Draws the places.</param>
    public DamagedCell WithFoci(int count, Func<double> height, double apart, SeededRandom random)
    {
        const double Furthest = 0.85;
        List<(double X, double Y, double Height)> foci = [];
        for (int attempt = 0; foci.Count < count && attempt < 100 * count; attempt++)
        {
            double x = X + (Radius * Stretch * ((2 * random.NextDouble()) - 1));
            double y = Y + (Radius * Stretch * ((2 * random.NextDouble()) - 1));
            if (SquaredDistance(x, y) < Furthest * Furthest
                && foci.TrueForAll(other => double.Hypot(other.X - x, other.Y - y) >= apart * FocusWidth))
            {
                foci.Add((x, y, height()));
            }
        }

        return this with { Foci = foci };
    }
}

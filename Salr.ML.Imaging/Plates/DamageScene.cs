using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Plates;

/// <summary>
/// Photographs made-up cells in two channels, DNA and a marker of its damage, as a wide-field microscope would.
/// </summary>
internal sealed record DamageScene(Extent Extent, IReadOnlyList<DamagedCell> Cells)
{
    public const double MicronucleusInRadii = 0.2;

    /// <summary>The photons of a pixel where there is no cell.</summary>
    public const double Haze = 40;

    public const double CountsPerPhoton = 2;

    private const double CameraOffset = 100;
    private const double Blur = 0.9;
    private const double CytoplasmInRadii = 1.9;

    /// <summary>The share of the light that is lost in a corner.</summary>
    public double Vignetting { get; init; }

    /// <summary>The share of a nucleus's stain that is lost at its outline, where it is thinnest.</summary>
    public double Thinning { get; init; } = 0.25;

    /// <summary>Each pixel's nucleus, from 1, or 0.</summary>
    public int[] Labels()
    {
        var labels = new int[Extent.Count];
        foreach ((int index, DamagedCell cell) in Cells.Index())
        {
            Visit(cell.X, cell.Y, cell.Radius * cell.Stretch, (pixel, x, y) =>
            {
                double nearest = labels[pixel] == 0 ? 1 : Cells[labels[pixel] - 1].SquaredDistance(x, y);
                labels[pixel] = cell.SquaredDistance(x, y) < nearest ? index + 1 : labels[pixel];
            });
        }

        return labels;
    }

    public MicroscopeImage Expose(SeededRandom random)
    {
        (Plane dna, Plane marker) = Stain(random);
        dna = Gaussian.Blur(dna, Blur, VoxelSpacing.Cubic);
        marker = Gaussian.Blur(marker, Blur, VoxelSpacing.Cubic);
        foreach (DamagedCell cell in Cells)
        {
            foreach ((double fx, double fy, double height) in cell.Foci)
            {
                Visit(fx, fy, 4 * cell.FocusWidth, (pixel, x, y) => marker.Values[pixel] +=
                    (float)(height * Math.Exp(-0.5 * Math.Pow(double.Hypot(x - fx, y - fy) / cell.FocusWidth, 2))));
            }
        }

        return new MicroscopeImage(new ImageHeader(Extent, 2), [Count(dna, random), Count(marker, random)]);
    }

    private (Plane Dna, Plane Marker) Stain(SeededRandom random)
    {
        var dna = new Plane(Extent);
        var marker = new Plane(Extent);
        int[] labels = Labels();
        float[] grain = Grain(random);
        foreach ((int index, DamagedCell cell) in Cells.Index())
        {
            Visit(cell.X, cell.Y, CytoplasmInRadii * cell.Radius * cell.Stretch, (pixel, x, y) =>
            {
                double squared = cell.SquaredDistance(x, y);
                if (labels[pixel] == index + 1)
                {
                    double thickness = 1 - (Thinning * squared);
                    dna.Values[pixel] = (float)(thickness * cell.Dna * Math.Exp(cell.Condensation * grain[pixel]));
                    marker.Values[pixel] = (float)(thickness * cell.Marker * Math.Exp(cell.Mottle * grain[^(pixel + 1)]));
                }
                else if (labels[pixel] == 0 && squared < CytoplasmInRadii * CytoplasmInRadii)
                {
                    marker.Values[pixel] = Math.Max(marker.Values[pixel], (float)cell.Cytoplasm);
                }
            });
            if (cell.Micronucleus is var (mx, my))
            {
                double radius = MicronucleusInRadii * cell.Radius;
                Visit(mx, my, radius, (pixel, x, y) =>
                    dna.Values[pixel] += double.Hypot(x - mx, y - my) < radius ? (float)(0.8 * cell.Dna) : 0);
            }
        }

        return (dna, marker);
    }

    /// <summary>Smooth noise with a deviation of 1.</summary>
    private float[] Grain(SeededRandom random)
    {
        const double Width = 1.6;
        var white = new Plane(Extent);
        double scale = Math.Sqrt(12) / Gaussian.NoiseGain(Width, VoxelSpacing.Cubic, isStack: false);
        foreach (ref float value in white.Values.AsSpan())
        {
            value = (float)(scale * (random.NextDouble() - 0.5));
        }

        return Gaussian.Blur(white, Width, VoxelSpacing.Cubic).Values;
    }

    private Samples<ushort> Count(Plane stain, SeededRandom random)
    {
        var counts = new ushort[Extent.Count];
        for (int pixel = 0; pixel < counts.Length; pixel++)
        {
            double x = ((double)(pixel % Extent.Width) / Extent.Width) - 0.5;
            double y = ((double)(pixel / Extent.Width) / Extent.Height) - 0.5;
            double photons = (Haze + stain.Values[pixel]) * (1 - (2 * Vignetting * ((x * x) + (y * y))));
            counts[pixel] = ushort.CreateSaturating(
                CameraOffset + 0.5 + (CountsPerPhoton * (photons + (Math.Sqrt(photons) * random.NextGaussian()))));
        }

        return new Samples<ushort>(counts);
    }

    /// <summary>Calls with the index, column and row of each pixel in the square round a point.</summary>
    private void Visit(double centerX, double centerY, double reach, Action<int, int, int> visit)
    {
        for (int y = (int)Math.Max(0, centerY - reach); y < Math.Min(Extent.Height, centerY + reach + 1); y++)
        {
            for (int x = (int)Math.Max(0, centerX - reach); x < Math.Min(Extent.Width, centerX + reach + 1); x++)
            {
                visit(Extent.IndexOf(x, y, 0), x, y);
            }
        }
    }
}

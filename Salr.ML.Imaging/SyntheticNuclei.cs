using Salr.ML.Imaging.Files;
using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Synthetic;

namespace Salr.ML.Imaging;

/// <summary>
/// A made-up fluorescence image whose truth is known, for trying things out. Its three 16-bit channels are DAPI and two markers.
/// Its nuclei often touch, and are of three phenotypes: 1 is small with neither marker, 2 is large with the first marker,
/// and 3, which is rarer, is of middle size with the second.
/// </summary>
public sealed class SyntheticNuclei
{
    private const double CoveredShare = 0.2;
    private const double TouchingShare = 0.3;
    private const float Background = 200;
    private const double CountsPerPhoton = 4;

    private static readonly string[] ChannelNames = ["DAPI", "Marker A", "Marker B"];

    private static readonly Phenotype[] Kinds =
    [
        new(CumulativeShare: 0.55, Size: 0.88, Levels: [2600, 250, 250]),
        new(CumulativeShare: 0.87, Size: 1.22, Levels: [2100, 1700, 300]),
        new(CumulativeShare: 1.00, Size: 1.02, Levels: [3300, 300, 2000]),
    ];

    private SyntheticNuclei(MicroscopeImage image, int[] labels, int[] phenotypes)
    {
        Image = image;
        Labels = labels;
        Phenotypes = phenotypes.AsReadOnly();
    }

    /// <summary>The image, with blur, uneven light and shot noise.</summary>
    public MicroscopeImage Image { get; }

    /// <summary>Each pixel's true nucleus, from 1, or 0 for background.</summary>
    public ReadOnlyMemory<int> Labels { get; }

    /// <summary>Each nucleus's phenotype, 1 to 3. That of label n is at index n - 1.</summary>
    public IReadOnlyList<int> Phenotypes { get; }

    /// <summary>Makes an image. The same arguments give the same image.</summary>
    /// <param name="seed">The seed of the random numbers.</param>
    /// <param name="width">The number of columns.</param>
    /// <param name="height">The number of rows.</param>
    /// <param name="radius">
    /// The radius of a typical nucleus, in pixels. Scaled with the width and height, it magnifies one scene.
    /// </param>
    public static SyntheticNuclei Generate(int seed = 0, int width = 512, int height = 512, double radius = 11)
    {
        Guard.InRange(radius, 2, 200, nameof(radius));
        Guard.InRange(width, 4 * radius, 8192, nameof(width));
        Guard.InRange(height, 4 * radius, 8192, nameof(height));
        var extent = new Extent(width, height);
        List<Cell> cells = Place(extent, radius, new SeededRandom(seed));
        int[] labels = Draw(cells, extent);
        Samples[] channels = [.. ChannelNames.Select((_, channel) =>
            Expose(cells, labels, extent, channel, radius, new SeededRandom(seed, channel + 1)))];
        var image = new MicroscopeImage(new ImageHeader(extent, channels.Length) { ChannelNames = ChannelNames }, channels);
        return new SyntheticNuclei(image, labels, [.. cells.Select(cell => cell.Kind + 1)]);
    }

    /// <summary>
    /// Makes a hard field: one channel, DAPI, with the troubles that the options ask for. Nuclei may be cut by its edge,
    /// and all are of phenotype 1. The same options give the same image.
    /// </summary>
    /// <param name="options">The scene.</param>
    public static SyntheticNuclei Generate(SyntheticNucleiOptions options)
    {
        const float TypicalCounts = 2000;
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        var field = DrawnField.Draw(options);
        ushort[] pixels = Array.ConvertAll(field.Light.Values, light => ushort.CreateSaturating(TypicalCounts * light));
        var header = new ImageHeader(field.Light.Extent, 1) { ChannelNames = ChannelNames[..1] };
        var image = new MicroscopeImage(header, [new Samples<ushort>(pixels)]);
        return new SyntheticNuclei(image, field.Labels, [.. Enumerable.Repeat(1, field.Count)]);
    }

    /// <summary>Writes the image as an OME-TIFF that names its channels.</summary>
    /// <param name="path">The file.</param>
    public void Save(string path) => AtomicFile.Write(path, stream =>
    {
        using var writer = new TiffWriter(stream, Image.Header);
        for (int channel = 1; channel <= Image.ChannelCount; channel++)
        {
            writer.WritePage<float, ushort>(Image.GetPixels(channel));
        }
    });

    private static List<Cell> Place(Extent extent, double radius, SeededRandom random)
    {
        // Centres may be this share of the sum of two radii apart, so that neighbours press on each other a little.
        const double Closeness = 0.9;
        int wanted = (int)Math.Ceiling(CoveredShare * (extent.Width / radius) * (extent.Height / radius) / Math.PI);
        var cells = new List<Cell>();
        for (int attempt = 0; cells.Count < wanted && attempt < 20 * wanted; attempt++)
        {
            double draw = random.NextDouble();
            int kind = Array.FindIndex(Kinds, phenotype => draw < phenotype.CumulativeShare);
            double size = radius * Kinds[kind].Size * Math.Exp(0.05 * random.NextGaussian());
            (double x, double y) = (random.NextDouble() * extent.Width, random.NextDouble() * extent.Height);
            if (cells.Count > 0 && random.NextDouble() < TouchingShare)
            {
                Cell neighbour = cells[random.Next(cells.Count)];
                (double sin, double cos) = Math.SinCos(Math.Tau * random.NextDouble());
                double distance = 1.01 * Closeness * (size + neighbour.Radius);
                (x, y) = (neighbour.X + (distance * cos), neighbour.Y + (distance * sin));
            }

            bool isInside = x > size && y > size && x < extent.Width - size && y < extent.Height - size;
            if (isInside && !cells.Exists(other => Math.Abs(other.X - x) < 4 * radius
                && double.Hypot(other.X - x, other.Y - y) < Closeness * (size + other.Radius)))
            {
                double[] levels = Array.ConvertAll(Kinds[kind].Levels, level => level * Math.Exp(0.12 * random.NextGaussian()));
                cells.Add(new Cell(x, y, size, 1 + (0.18 * random.NextDouble()), Math.PI * random.NextDouble(), kind, levels));
            }
        }

        return cells;
    }

    private static int[] Draw(List<Cell> cells, Extent extent)
    {
        var labels = new int[extent.Count];
        foreach ((int index, Cell cell) in cells.Index())
        {
            double reach = cell.Radius * cell.Stretch;
            for (int y = (int)Math.Max(0, cell.Y - reach); y < Math.Min(extent.Height, cell.Y + reach); y++)
            {
                for (int x = (int)Math.Max(0, cell.X - reach); x < Math.Min(extent.Width, cell.X + reach); x++)
                {
                    ref int label = ref labels[extent.IndexOf(x, y, 0)];
                    label = cell.SquaredDistance(x, y) < (label == 0 ? 1 : cells[label - 1].SquaredDistance(x, y))
                        ? index + 1
                        : label;
                }
            }
        }

        return labels;
    }

    private static Samples<ushort> Expose(
        List<Cell> cells, int[] labels, Extent extent, int channel, double radius, SeededRandom random)
    {
        var stain = new Plane(extent);
        for (int i = 0; i < labels.Length; i++)
        {
            // A nucleus is thickest, and so brightest, in its middle.
            Cell? cell = labels[i] == 0 ? null : cells[labels[i] - 1];
            double thickness = cell is null ? 0 : 1.15 - (0.3 * cell.SquaredDistance(i % extent.Width, i / extent.Width));
            stain.Values[i] = Background + (float)(thickness * (cell?.Levels[channel] ?? 0));
        }

        float[] blurred = Gaussian.Blur(stain, 0.09 * radius, VoxelSpacing.Cubic).Values;
        var pixels = new ushort[blurred.Length];
        for (int i = 0; i < pixels.Length; i++)
        {
            double light = blurred[i] * (1 - (0.12 * (i % extent.Width) / extent.Width));
            pixels[i] = ushort.CreateSaturating(light + (Math.Sqrt(CountsPerPhoton * light) * random.NextGaussian()));
        }

        return new Samples<ushort>(pixels);
    }

    private sealed record Phenotype(double CumulativeShare, double Size, double[] Levels);

    private sealed record Cell(double X, double Y, double Radius, double Stretch, double Angle, int Kind, double[] Levels)
    {
        /// <summary>The square of a point's distance from the centre, in units that make the outline 1.</summary>
        public double SquaredDistance(int x, int y)
        {
            (double sin, double cos) = Math.SinCos(Angle);
            double along = (((x - X) * cos) + ((y - Y) * sin)) / (Radius * Stretch);
            double across = (((y - Y) * cos) - ((x - X) * sin)) * Stretch / Radius;
            return (along * along) + (across * across);
        }
    }
}

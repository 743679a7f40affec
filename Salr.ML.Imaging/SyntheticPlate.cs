using System.Globalization;
using System.Text;
using Salr.ML.Imaging.Files;
using Salr.ML.Imaging.Plates;

namespace Salr.ML.Imaging;

/// <summary>
/// A made-up DNA-damage plate whose truth is known, for trying things out. It has five rising doses in three wells each,
/// a file for each of two channels, uneven light, and five phenotypes: healthy, few foci, many foci, pan-nuclear and apoptotic.
/// </summary>
public sealed class SyntheticPlate
{
    private const int Side = 512;
    private const int WellsADose = 3;
    private const double Vignetting = 0.3;
    private const double MicronsAPixel = 0.5;

    private static readonly double[] Doses = [0, 1, 2, 4, 8];

    private readonly Dictionary<string, List<(DamagedCell Cell, int Phenotype)>> _cells;

    private SyntheticPlate(string folder, Dictionary<string, List<(DamagedCell, int)>> cells)
    {
        _cells = cells;
        SampleSheet = Path.Combine(folder, "samples.csv");
    }

    /// <summary>The <see cref="NucleiOptions.Channels"/> that join its files.</summary>
    public static string Channels => "DAPI=_w1,H2AX=_w2";

    /// <summary>The path of a CSV file that gives each <c>well</c> its <c>dose</c>.</summary>
    public string SampleSheet { get; }

    /// <summary>The number of nuclei that were drawn.</summary>
    public int Count => _cells.Values.Sum(cells => cells.Count);

    /// <summary>
    /// Writes the images, named as an ImageXpress does, and <c>samples.csv</c>. The same arguments give the same files.
    /// </summary>
    /// <param name="folder">The folder, which is made if need be.</param>
    /// <param name="seed">The seed of the random numbers.</param>
    /// <param name="sites">The number of fields in each well. Each has about 80 nuclei.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static SyntheticPlate Write(string folder, int seed = 0, int sites = 2, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        Guard.InRange(sites, 1, 1000, nameof(sites));
        Directory.CreateDirectory(folder);
        (string Name, double Dose)[] wells = [.. Enumerable.Range(2, WellsADose)
            .SelectMany(row => Doses.Select((dose, column) => (WellSite.WellAt(row, column + 2), dose)))];
        var fields = Workers.Of(null, cancellationToken).Map(wells.Length * sites, field =>
        {
            (string well, double dose) = wells[field / sites];
            string stem = string.Create(CultureInfo.InvariantCulture, $"damage_{well}_s{(field % sites) + 1}");
            return KeyValuePair.Create(
                $"{stem}_w1.tif", WriteField(Path.Combine(folder, stem), dose, new SeededRandom(seed, field)));
        });
        var plate = new SyntheticPlate(folder, fields.ToDictionary());
        string sheet =
            string.Concat(wells.Select(well => string.Create(CultureInfo.InvariantCulture, $"{well.Name},{well.Dose}\n")));
        AtomicFile.Write(plate.SampleSheet, stream => stream.Write(Encoding.UTF8.GetBytes($"well,dose\n{sheet}")));
        return plate;
    }

    /// <summary>The true phenotype of the nucleus at a point, or null if there is none.</summary>
    /// <param name="image">The field, as the table's <c>image</c> column names it.</param>
    /// <param name="x">The column.</param>
    /// <param name="y">The row.</param>
    public string? PhenotypeAt(string image, double x, double y) =>
        CellAt(image, x, y) is var (_, phenotype) ? DamagedWell.Phenotypes[phenotype] : null;

    internal (DamagedCell Cell, int Phenotype)? CellAt(string image, double x, double y)
    {
        ArgumentNullException.ThrowIfNull(image);
        if (!_cells.TryGetValue(Path.GetFileName(image), out List<(DamagedCell Cell, int Phenotype)>? cells))
        {
            throw new ArgumentException($"{image} is not a field of this plate.", nameof(image));
        }

        (DamagedCell Cell, int) nearest = cells.MinBy(item => item.Cell.SquaredDistance(x, y));
        return nearest.Cell.SquaredDistance(x, y) < 1 ? nearest : null;
    }

    private static List<(DamagedCell, int)> WriteField(string stem, double dose, SeededRandom random)
    {
        var extent = new Extent(Side, Side);
        List<(DamagedCell Cell, int)> cells = new DamagedWell(extent, dose, random).Fill();
        MicroscopeImage image =
            new DamageScene(extent, [.. cells.Select(item => item.Cell)]) { Vignetting = Vignetting }.Expose(random);
        for (int channel = 1; channel <= image.ChannelCount; channel++)
        {
            AtomicFile.Write(string.Create(CultureInfo.InvariantCulture, $"{stem}_w{channel}.tif"), stream =>
            {
                using var writer =
                    new TiffWriter(stream, new ImageHeader(extent, 1) { Microns = new(MicronsAPixel, MicronsAPixel) });
                writer.WritePage<float, ushort>(image.GetPixels(channel));
            });
        }

        return cells;
    }
}

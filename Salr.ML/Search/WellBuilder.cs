using MathNet.Numerics.Statistics;
using Salr.ML.Particles;
using Salr.ML.Wells;

namespace Salr.ML.Search;

/// <summary>The published way to bin a table: every row counts, and the floor is a number of rows.</summary>
/// <param name="AllRows">
/// The whole table, binned in <see cref="WellBuilder.PaperFrame"/>; null to bin the points themselves.
/// </param>
/// <param name="Rows">The number of rows binned.</param>
internal sealed record PaperGrid(DensityGrid? AllRows, long Rows);

/// <summary>Builds the wells of one set of points, choosing whatever the options leave open.</summary>
/// <param name="points">The rows, or a weighted sample of them, in the coordinates in which the particles move.</param>
/// <param name="options">The fit's options.</param>
/// <param name="engine">The particle engine.</param>
/// <param name="paperGrid">Asks for a binned well to be made as published; or null.</param>
internal sealed class WellBuilder(PointSet points, SalrOptions options, ParticleEngine engine, PaperGrid? paperGrid = null)
{
    /// <summary>The paper's floor of one row in a bin, as a share of its 2.7 million.</summary>
    private const double PaperFloor = 1 / 2.7e6;

    /// <summary>The paper's first binning keeps the range of the bins that hold this many times the floor.</summary>
    private const double TrimmingCount = 20;

    /// <summary>Up to here a grid costs less to fill than a kernel density costs to read.</summary>
    private const double MostAutomaticCells = 40_000;

    /// <summary>The mask's threshold as a share of the density at the median row: the paper's 5 rows in some 14.</summary>
    private const double MaskLevel = 0.35;

    /// <summary>The kernel's width as a share of the extent. Wider blurs valleys; narrower pins particles in noise.</summary>
    private const double WidthPerExtent = 0.12;

    /// <summary>Its least width as a share of the distance to the tenth neighbour.</summary>
    private const double WidthPerNeighbour = 0.4;

    private readonly Lazy<double> _leastWidth = new(() => LeastWidth(points));

    /// <summary>The paper's floor; but in a shorter table one row, since less would put a well around every row.</summary>
    private double RowFloor => FloorOf(paperGrid?.Rows ?? points.Count);

    /// <summary>The bins of a published kind of well, for a table of so many rows. Null for the other kinds.</summary>
    public static GridFrame? PaperFrame(PointSet points, SalrOptions options, long rows) => options.Well.Kind switch
    {
        WellKind.BinnedDensity =>
            Trimmed(points, options, 2 * options.Well.KernelWidth, options.Well.DensityFloor ?? FloorOf(rows)),
        WellKind.DistanceTransform => Trimmed(points, options, 2 * options.Well.KernelWidth, FloorOf(rows)),
        _ => null,
    };

    /// <summary>The well at one extent. Null lengths and floors are chosen.</summary>
    public Settling Build(double extent, double? kernelWidth, double? floor, int mostPoints, SeededRandom random)
    {
        if (options.Well.Kind == WellKind.DistanceTransform)
        {
            return BuildDistanceWell(kernelWidth, floor);
        }

        if (options.Well.Kind == WellKind.BinnedDensity && paperGrid is not null)
        {
            return BuildPaperWell(extent, kernelWidth, floor);
        }

        double width = kernelWidth ?? Math.Max(WidthPerExtent * extent, _leastWidth.Value);
        GridFrame? frame = options.Well.Kind switch
        {
            WellKind.BinnedDensity => Trimmed(points, options, 2 * width, RowFloor),
            WellKind.Automatic when points.Dimensions <= 2
                && GridFrame.Spanning(points, 2 * width) is { Cells: < MostAutomaticCells } small => small,
            _ => null,
        };
        ILandscape landscape = frame is null
            ? new UnbinnedLandscape(points, width, floor, mostPoints, options.Well, random)
            : Binned(Count(frame), floor);
        return SettlingIn(landscape, extent, width);
    }

    /// <summary>The kernel width below which the density falls apart into single rows.</summary>
    private static double LeastWidth(PointSet points)
    {
        int neighbour = Math.Min(10, (points.Count + 7) / 8);
        int probes = Math.Min(points.Count, 31);
        var distances = new float[points.Weights.Length];
        var reaches = new float[probes];
        for (int probe = 0; probe < probes; probe++)
        {
            points.SquaredDistances(points.Point(probe * (points.Count / probes)), 0, distances);
            reaches[probe] = ArrayStatistics.OrderStatisticInplace(distances[..points.Count], neighbour + 1);
        }

        return WidthPerNeighbour * Math.Sqrt(ArrayStatistics.MedianInplace(reaches));
    }

    private Settling BuildPaperWell(double extent, double? kernelWidth, double? floor)
    {
        DensityGrid grid = paperGrid?.AllRows ?? Count(Trimmed(points, options, 2 * kernelWidth, floor ?? RowFloor));
        return SettlingIn(new BinnedLandscape(grid, floor ?? RowFloor, options.Well), extent, grid.Frame.Bin / 2);
    }

    private Settling BuildDistanceWell(double? kernelWidth, double? floor)
    {
        DensityGrid grid = paperGrid?.AllRows ?? Count(Trimmed(points, options, 2 * kernelWidth, RowFloor));
        var landscape = new DistanceLandscape(
            grid,
            floor ?? (MaskLevel * ArrayStatistics.MedianInplace(AtPoints(grid))),
            options.Well);

        // As for nuclei, the mask's thickness sets the scale of solver space.
        double extent = options.AttractiveExtent
            ?? (landscape.Thickness * options.Particles.SolverExtent / options.Well.Depth);
        return SettlingIn(landscape, extent, grid.Frame.Bin / 2);
    }

    private Settling SettlingIn(ILandscape landscape, double extent, double width)
    {
        bool isShaped =
            options.Particles.Coupling > 0 && (options.Search.ParticleTypes > 1 || options.Search.AsymmetricInteraction);
        LocalShapes? shapes = isShaped ? new(points, options.Search, extent, options.Particles.SolverExtent / extent) : null;
        return new Settling(engine, landscape, extent, width, options.Starts) { Shapes = shapes };
    }

    private BinnedLandscape Binned(DensityGrid grid, double? floor)
    {
        float lightest = ArrayStatistics.QuantileInplace(points.Weights[..points.Count], 0.02);
        float lonePeak = (float)(lightest / points.TotalWeight * Math.Pow(DensityGrid.Kept, points.Dimensions));
        return new BinnedLandscape(grid, floor ?? InverseDensity.Floor(AtPoints(grid), lonePeak), options.Well);
    }

    private float[] AtPoints(DensityGrid grid) =>
        [.. Enumerable.Range(0, points.Count).Select(point => grid.At(points.Point(point)))];

    private static double FloorOf(long rows) => Math.Max(PaperFloor, 1.0 / rows);

    private static GridFrame Trimmed(PointSet points, SalrOptions options, double? bin, double floor) =>
        GridFrame.Around(points, bin, options.Well.Bins, TrimmingCount * floor * points.TotalWeight);

    private DensityGrid Count(GridFrame frame) => BinCounter.Count(points, frame, options.Well.MemoryLimitMegabytes);
}

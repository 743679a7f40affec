using MathNet.Numerics.Statistics;
using Salr.ML.Particles;
using Salr.ML.Wells;

namespace Salr.ML.Search;

/// <summary>Builds the wells of one set of points, choosing whatever the options leave open.</summary>
/// <param name="points">The rows, or a weighted sample of them, in the coordinates in which the particles move.</param>
/// <param name="options">The fit's options.</param>
/// <param name="engine">The particle engine.</param>
/// <param name="countAllRows">Bins the whole table, where the points are a sample in its own columns; or null.</param>
internal sealed class WellBuilder(
    PointSet points,
    SalrOptions options,
    ParticleEngine engine,
    Func<GridFrame, DensityGrid>? countAllRows = null)
{
    /// <summary>The paper's floor of one row in a bin, as a share of its 2.7 million.</summary>
    private const double PaperFloor = 1 / 2.7e6;

    /// <summary>The paper's first binning keeps the range of the bins that hold this many floors.</summary>
    private const double FloorsOfCompany = 20;

    /// <summary>Up to here a grid costs less to fill than a kernel density costs to read.</summary>
    private const double MostAutomaticCells = 40_000;

    /// <summary>The mask's threshold as a share of the density at the median row: the paper's 5 rows in some 14.</summary>
    private const double MaskLevel = 0.35;

    /// <summary>The kernel's width as a share of the extent. Wider blurs valleys; narrower pins particles in noise.</summary>
    private const double WidthPerExtent = 0.12;

    /// <summary>Its least width as a share of the distance to the tenth neighbour.</summary>
    private const double WidthPerNeighbour = 0.4;

    private readonly Lazy<double> _graininess = new(() => Graininess(points));

    /// <summary>The number of rows that the points stand for.</summary>
    public long TableRows { get; init; } = points.Count;

    /// <summary>The paper's floor; but in a shorter table one row, since less would put a well around every row.</summary>
    private double RowFloor => Math.Max(PaperFloor, 1.0 / TableRows);

    /// <summary>The well at one extent. Null lengths and floors are chosen.</summary>
    public Settling Build(double extent, double? kernelWidth, double? floor, int mostPoints, SeededRandom random)
    {
        if (options.Well.Kind == WellKind.DistanceTransform)
        {
            return BuildDistanceWell(kernelWidth, floor);
        }

        if (options.Well.Kind == WellKind.BinnedDensity && !options.Search.JoinSeeds)
        {
            return BuildPaperWell(extent, kernelWidth, floor);
        }

        double width = kernelWidth ?? Math.Max(WidthPerExtent * extent, _graininess.Value);
        GridFrame? frame = options.Well.Kind switch
        {
            WellKind.BinnedDensity => Trimmed(2 * width, RowFloor),
            WellKind.Automatic when points.Dimensions <= 2
                && GridFrame.Spanning(points, 2 * width) is { Cells: < MostAutomaticCells } small => small,
            _ => null,
        };
        ILandscape landscape = frame is null
            ? new UnbinnedLandscape(points, width, floor, mostPoints, options.Well, random)
            : Binned(Count(frame), floor);
        return new Settling(engine, landscape, extent, width, options.Starts);
    }

    /// <summary>The kernel width below which the density falls apart into single rows.</summary>
    private static double Graininess(PointSet points)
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
        DensityGrid grid = Count(Trimmed(2 * kernelWidth, floor ?? RowFloor));
        return new Settling(
            engine,
            new BinnedLandscape(grid, floor ?? RowFloor, options.Well),
            extent,
            grid.Frame.Bin / 2,
            options.Starts);
    }

    private Settling BuildDistanceWell(double? kernelWidth, double? floor)
    {
        DensityGrid grid = Count(Trimmed(2 * kernelWidth, RowFloor));
        var landscape = new DistanceLandscape(
            grid,
            floor ?? (MaskLevel * ArrayStatistics.MedianInplace(AtPoints(grid))),
            options.Well);

        // As for nuclei, the mask's thickness sets the scale of solver space.
        double extent = options.AttractiveExtent
            ?? (landscape.Thickness * options.Particles.SolverExtent / options.Well.Depth);
        return new Settling(engine, landscape, extent, grid.Frame.Bin / 2, options.Starts);
    }

    private BinnedLandscape Binned(DensityGrid grid, double? floor)
    {
        float lightest = ArrayStatistics.QuantileInplace(points.Weights[..points.Count], 0.02);
        float lonePeak = (float)(lightest / points.TotalWeight * Math.Pow(DensityGrid.Kept, points.Dimensions));
        return new BinnedLandscape(grid, floor ?? InverseDensity.Floor(AtPoints(grid), lonePeak), options.Well);
    }

    private float[] AtPoints(DensityGrid grid) =>
        [.. Enumerable.Range(0, points.Count).Select(point => grid.At(points.Point(point)))];

    private GridFrame Trimmed(double? bin, double floor) =>
        GridFrame.Around(points, bin, options.Well.Bins, FloorsOfCompany * floor * points.TotalWeight);

    private DensityGrid Count(GridFrame frame) =>
        countAllRows?.Invoke(frame) ?? BinCounter.Count(points, frame, options.Well.MemoryLimitMegabytes);
}

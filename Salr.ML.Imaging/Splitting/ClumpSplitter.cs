using System.Numerics;
using System.Numerics.Tensors;

namespace Salr.ML.Imaging;

/// <summary>
/// Finds the nuclei of one clump at a time, in a mask whose typical nucleus has the given radius. It may serve many
/// threads.
/// </summary>
internal sealed class ClumpSplitter(SplittingOptions options, MaskGrid grid, double radius, CancellationToken cancellation)
{
    /// <summary>Refinement looks at every nth pixel, for at least this many cells to a radius. Fewer blur the notches.</summary>
    private const double CellsPerRadius2D = 14;
    private const double CellsPerRadius3D = 7;

    /// <summary>The most cells in a patch, which bounds each thread's memory.</summary>
    private const double MostCells = 2e6;

    /// <summary>An object under this radius, in pixel widths, has too few pixels to have a shape.</summary>
    private const double SmallestClump = 2;

    /// <summary>The paper's smallest hole, as a share of the area of the nuclei that it was tuned on.</summary>
    private const double SmallestHoleShare = 0.015;

    /// <summary>Round holes of up to this share of a nucleus are nucleoli.</summary>
    private const double NucleolusShare = 0.15;

    /// <summary>Among more nuclei than this, gaps are all the outline that the inner ones have, so smaller ones count.</summary>
    private const double NucleiInSheet = 12;
    private const double SmallestGapShare = 0.004;

    /// <summary>An object of up to this many typical nuclei cannot ring a gap, so all its holes are flaws of the mask.</summary>
    private const double NucleiAroundHole = 1.8;

    /// <summary>
    /// A tight clump is thicker than its nuclei, so the scale follows its thickness only up to this many typical radii.
    /// </summary>
    private const float ThickestNucleus = 1.1f;

    /// <summary>
    /// A necked clump thinner than this many typical radii is of a smaller kind of cell, whose radius is the second
    /// times its thickness.
    /// </summary>
    private const float SmallerKind = 0.42f;
    private const float RadiusOverThickness = 1.3f;

    /// <summary>Several outline points as concave as this show a neck, even where the depth has a single peak.</summary>
    private const float DeepNotch = 0.06f;

    private readonly SeedFinder _seeds = new(options, cancellation);

    /// <summary>The cost of each <see cref="Flaw"/>.</summary>
    public float[] Weights { get; init; } = grid.Depth > 1 ? FlawWeights.Stacks : FlawWeights.Planes;

    /// <summary>What cutting an object at all must gain, in log odds.</summary>
    public float Margin { get; init; } = CutMargin.Least;

    /// <summary>An object that is no larger than a disc or ball of this radius is left whole unseen.</summary>
    public double SmallestCut { get; init; }

    /// <summary>
    /// Is shown every division of a clump that is considered, with the place of its patch, for fitting the weights.
    /// </summary>
    public Action<Vector3, IEnumerable<ScoredShare>>? Observer { get; init; }

    /// <inheritdoc cref="SplitRequest.Candidates"/>
    public Func<MeasuredPatch, float, Ellipsoid[][]>? Candidates { get; init; }

    /// <summary>At least one site, for a clump seen through <paramref name="view"/>.</summary>
    public NucleusSite[] Split(MaskObject clump, Window view, SeededRandom random)
    {
        double ownRadius = Ball.Radius(clump.Area * grid.VoxelVolume, grid.Dimensions);
        if (ownRadius >= Math.Max(SmallestCut, options.WignerSeitzRadius ?? SmallestClump)
            && Measure(clump, view, ownRadius) is { } measured)
        {
            NucleusSite[] sites = options.Refine
                ? Refine(measured, isWindow: view != Window.Of(grid), random)
                : Array.ConvertAll(_seeds.Centers(measured, random), seed => new NucleusSite(seed.Center, seed));
            if (sites.Length > 0)
            {
                return Array.ConvertAll(sites, site => site.Moved(measured.Patch.Offset));
            }
        }

        Vector3 centroid = clump.Centroid() * grid.Aspect;
        return [new NucleusSite(centroid, Ellipsoid.Sphere(centroid, (float)ownRadius))];
    }

    /// <summary>Null for an object that is too thin to scale.</summary>
    private MeasuredPatch? Measure(MaskObject clump, Window view, double ownRadius)
    {
        long box = Window.Of(clump).Volume;
        double forMemory = box > MostCells
            ? Math.Ceiling(Math.Pow(box * grid.VoxelVolume / MostCells, 1.0 / grid.Dimensions))
            : 0;
        double forSpeed = options.Refine
            ? Math.Min(radius, ownRadius) / (grid.Depth > 1 ? CellsPerRadius3D : CellsPerRadius2D)
            : 0;
        var patch = new Patch(clump, grid, view, Math.Max(forMemory, forSpeed));
        FillHoles(patch, clump.Area);
        float[] depths = options.Refine ? patch.DepthsPastEdge() : patch.Depths();
        float thickness = TensorPrimitives.Max<float>(depths);
        return thickness > patch.Unit * 1.001 ? new MeasuredPatch(patch, depths, thickness) : null;
    }

    private void FillHoles(Patch patch, int pixels)
    {
        double nucleus = Ball.Volume(radius, grid.Dimensions) / grid.VoxelVolume;
        double amongOthers = pixels < NucleiInSheet * nucleus
            ? Math.Max(3, SmallestHoleShare * nucleus)
            : Math.Max(2, SmallestGapShare * nucleus);
        double smallest = pixels < NucleiAroundHole * nucleus ? pixels : amongOthers;
        patch.FillHoles(options.SmallestHole ?? smallest, options.SmallestHole ?? Math.Max(smallest, NucleolusShare * nucleus));
    }

    /// <summary>No sites come back for a single nucleus.</summary>
    private NucleusSite[] Refine(MeasuredPatch clump, bool isWindow, SeededRandom random)
    {
        // A clump far thicker than the typical nucleus may be of a larger kind, so the scale stays within half of its thickness.
        float scale = Math.Clamp(ThickestNucleus * (float)radius, clump.Thickness / 2, clump.Thickness);
        OutlinePoint[] outline = Outline.Sample(clump.Patch, scale, ClumpSamples.StrideFor(clump.Patch, scale));
        bool compact = clump.Volume < Ball.Volume(2 * clump.Thickness, grid.Dimensions);
        if (compact && Array.TrueForAll(outline, point => point.Concavity <= 0))
        {
            return [];
        }

        var samples = new ClumpSamples(clump.Patch, clump.Depths, scale, outline);
        if (samples.Inner.Length == 0)
        {
            return [];
        }

        bool smallerKind = clump.Thickness < SmallerKind * radius
            && (outline.Count(point => point.Concavity > DeepNotch) > 2 || DepthPeaks.Count(clump.Patch, clump.Depths) > 1);
        float typical = smallerKind ? RadiusOverThickness * clump.Thickness : (float)radius;
        Action<IEnumerable<ScoredShare>>? observer = Observer is null ? null : shares => Observer(clump.Patch.Offset, shares);
        var search = new CutSearch(samples, new ShareInspector(samples, typical, Weights), observer) { IsWindow = isWindow };
        IReadOnlyList<ScoredShare> shares = search.Run(
            () => PeakSeeds.Of(clump, scale),
            () => Candidates?.Invoke(clump, scale) ?? _seeds.Candidates(clump, scale, random),
            Margin,
            cancellation);
        return shares.Count == 1 ? [] : [.. shares.Select(scored => scored.Site)];
    }
}

using System.Numerics;
using System.Numerics.Tensors;
using Salr.ML.Particles;

namespace Salr.ML.Imaging;

/// <summary>Finds the nuclei of one clump at a time, for one mask. It may serve many threads.</summary>
internal sealed class ClumpSplitter
{
    /// <summary>Refinement looks at every nth pixel, for at least this many cells to a radius. Fewer blur the notches.</summary>
    private const double CellsPerRadius2D = 14;
    private const double CellsPerRadius3D = 7;

    /// <summary>The most cells in a patch, which bounds each thread's memory at some 100 MB.</summary>
    private const double MostCells = 2e6;

    /// <summary>The paper's rs and smallest hole, as shares of the radius and the area of the nuclei it was tuned on.</summary>
    private const double ParticleRadiusShare = 0.3;
    private const double SmallestHoleShare = 0.015;

    /// <summary>Round holes of up to this share of a nucleus are nucleoli.</summary>
    private const double NucleolusShare = 0.15;

    /// <summary>Among more nuclei than this, gaps are all the outline that the inner ones have, so smaller ones count.</summary>
    private const double NucleiInSheet = 12;
    private const double SmallestGapShare = 0.004;

    /// <summary>An object of up to this many typical nuclei cannot ring a gap, so all its holes are flaws of the mask.</summary>
    private const double NucleiAroundHole = 1.8;

    /// <summary>An outline with no hollow deeper than this gives no reason to cut, and needs no particles.</summary>
    private const float ShallowestNotch = 0;

    /// <summary>The attractive extents of the runs, in turn, as shares of the chosen one. Shorter ones find more centres.</summary>
    private static readonly double[] Extents = [1, 0.6, 0.8];

    private readonly SplittingOptions _options;
    private readonly MaskGrid _grid;
    private readonly double _radius;
    private readonly ParticleEngine[] _engines;
    private readonly CancellationToken _cancellation;

    public ClumpSplitter(SplittingOptions options, MaskGrid grid, double radius, CancellationToken cancellation)
    {
        (_options, _grid, _radius, _cancellation) = (options, grid, radius, cancellation);
        _engines = [.. Extents.Take(options.Refine ? options.Replicates : 1).Select(share => new ParticleEngine(
            options.Particles with { SolverExtent = options.Particles.SolverExtent * share, PairMinimum = options.Particles.PairMinimum * share }))];
        Weights = grid.Depth > 1 ? FlawWeights.Stacks : FlawWeights.Planes;
    }

    /// <summary>The cost of each <see cref="Flaw"/>.</summary>
    public float[] Weights { get; init; }

    /// <summary>Is shown every division of a clump that is considered, with the place of its patch, for fitting the weights.</summary>
    public Action<Vector3, IEnumerable<Verdict>>? Observer { get; init; }

    /// <summary>At least one site, for a clump seen through <paramref name="view"/>.</summary>
    public NucleusSite[] Split(MaskObject clump, Window view, SeededRandom random)
    {
        double volume = clump.Area * _grid.VoxelVolume;
        double ownRadius = Ball.Radius(volume, _grid.Dimensions);
        NucleusSite[] sites = [];
        if (ownRadius >= (_options.WignerSeitzRadius ?? 2))
        {
            var patch = new Patch(clump, _grid, view, CellSize(clump, ownRadius));
            FillHoles(patch, volume);
            float[] depths = patch.Depths();
            float thickness = TensorPrimitives.Max<float>(depths);
            if (thickness > patch.Unit * 1.001)
            {
                sites = _options.Refine ? FindRefined(patch, depths, thickness, random) : FindPlain(patch, depths, thickness, random);
                sites = Array.ConvertAll(sites, site => site.Moved(patch.Offset));
            }
        }

        if (sites.Length > 0)
        {
            return sites;
        }

        Vector3 centroid = clump.Centroid() * _grid.Aspect;
        return [new NucleusSite(centroid, Ellipsoid.Sphere(centroid, (float)ownRadius))];
    }

    private static Ellipsoid InscribedAt(Vector3 center, Patch patch, float[] depths) =>
        Ellipsoid.Sphere(center, Math.Max(patch.Unit, depths[patch.IndexOf(center)]));

    private double CellSize(MaskObject clump, double ownRadius)
    {
        double forMemory = Math.Ceiling(Math.Pow(Window.Of(clump).Volume * _grid.VoxelVolume / MostCells, 1.0 / _grid.Dimensions));
        double forSpeed = Math.Min(_radius, ownRadius) / (_grid.Depth > 1 ? CellsPerRadius3D : CellsPerRadius2D);
        return Math.Max(Window.Of(clump).Volume > MostCells ? forMemory : 0, _options.Refine ? forSpeed : 0);
    }

    private void FillHoles(Patch patch, double volume)
    {
        double nucleus = Ball.Volume(_radius, _grid.Dimensions) / _grid.VoxelVolume;
        double pixels = volume / _grid.VoxelVolume;
        double amongOthers = pixels < NucleiInSheet * nucleus ? Math.Max(3, SmallestHoleShare * nucleus) : Math.Max(2, SmallestGapShare * nucleus);
        double smallest = pixels < NucleiAroundHole * nucleus ? pixels : amongOthers;
        patch.FillHoles(_options.SmallestHole ?? smallest, _options.SmallestHole ?? Math.Max(smallest, NucleolusShare * nucleus));
    }

    /// <summary>The paper's method: where the particles settle is the result.</summary>
    private NucleusSite[] FindPlain(Patch patch, float[] depths, float thickness, SeededRandom random)
    {
        CurvatureCenters? curvature = _grid.Depth == 1 ? new CurvatureCenters(patch, thickness) : null;
        if (curvature is { IsConvex: true })
        {
            return [];
        }

        double particleRadius = _options.WignerSeitzRadius ?? (ParticleRadiusShare * thickness);
        var well = new ClumpWell(
            patch, depths, _options, _options.WellDepth, particleRadius, _options.Start == ParticleStart.Curvature ? curvature : null);
        float[][][] runs = [.. Enumerable.Range(0, _options.Replicates).Select(_ => well.Settle(_engines[0], random, _cancellation))];
        return Array.ConvertAll(well.Locate(Majority(runs)), center => new NucleusSite(center, InscribedAt(center, patch, depths)));
    }

    private IEnumerable<float[]> Majority(float[][][] runs) => runs.Length == 1
        ? runs[0]
        : _engines[0].Vote(runs).Where(center => 2 * center.Votes > runs.Length).Select(center => center.Position);

    private NucleusSite[] FindRefined(Patch patch, float[] depths, float thickness, SeededRandom random)
    {
        // A tight clump is thicker than its nuclei, but one far thicker than the typical nucleus is of a larger kind.
        float scale = Math.Clamp(1.1f * (float)_radius, thickness / 2, thickness);
        OutlinePoint[] outline = Outline.Sample(patch, scale, ClumpSamples.StrideFor(patch, scale));
        bool compact = patch.Inside.Count((byte)1) * patch.CellVolume < Ball.Volume(2 * thickness, _grid.Dimensions);
        if (compact && !Array.Exists(outline, point => point.Concavity > ShallowestNotch))
        {
            return [];
        }

        var samples = new ClumpSamples(patch, depths, scale, outline);
        if (samples.Inner.Length == 0)
        {
            return [];
        }

        var inspector = new ShareInspector(samples, (float)_radius, Weights);
        var search = new CutSearch(samples, inspector, Observer is null ? null : verdicts => Observer(patch.Offset, verdicts));
        IReadOnlyList<Verdict> verdicts = search.Run(() => SeedSets(patch, depths, thickness, scale, random), _cancellation);
        return verdicts.Count == 1 ? [] : [.. verdicts.Select(verdict => verdict.Site)];
    }

    /// <summary>The centres of each run of the particles, and those that most runs vote for.</summary>
    private List<Ellipsoid[]> SeedSets(Patch patch, float[] depths, float thickness, float scale, SeededRandom random)
    {
        CurvatureCenters? curvature = _grid.Depth == 1 && _options.Start == ParticleStart.Curvature ? new CurvatureCenters(patch, scale) : null;
        double particleRadius = _options.WignerSeitzRadius ?? (ParticleRadiusShare * scale * (_grid.Depth > 1 ? 1.5 : 1));
        var well = new ClumpWell(patch, depths, _options, _options.WellDepth * thickness / scale, particleRadius, curvature);
        var runs = new float[_options.Replicates][][];
        for (int run = 0; run < runs.Length; run++)
        {
            runs[run] = well.Settle(_engines[run % _engines.Length], random, _cancellation);
        }

        return [.. runs.Prepend(Majority(runs))
            .Select(centers => Array.ConvertAll(well.Locate(centers), center => InscribedAt(center, patch, depths)))
            .Where(seeds => seeds.Length > 0)];
    }
}

using System.Numerics;
using Salr.ML.Particles;

namespace Salr.ML.Imaging;

/// <summary>A clump's patch with its distance transform, and that transform's maximum: the paper's λ.</summary>
internal sealed record MeasuredPatch(Patch Patch, float[] Depths, float Thickness)
{
    public double Volume { get; } = Patch.Inside.Count((byte)1) * Patch.CellVolume;

    /// <summary>The largest disc or ball about a point that fits in the clump.</summary>
    public Ellipsoid InscribedAt(Vector3 center) => Ellipsoid.Sphere(center, Math.Max(Patch.Unit, Depths[Patch.IndexOf(center)]));
}

/// <summary>Runs the particles on clumps. Each centre comes back with its inscribed disc. It may serve many threads.</summary>
internal sealed class SeedFinder(SplittingOptions options, CancellationToken cancellation)
{
    /// <summary>The paper's rs as a share of the radius of the nuclei that it was tuned on.</summary>
    private const double ParticleRadiusShare = 0.3;

    /// <summary>
    /// Stacks and crowds start on a lattice, which at the paper's rs would hold many more particles than they need.
    /// </summary>
    private const double LatticeSpread = 1.5;

    /// <summary>
    /// A clump that holds more discs or balls of its scale than this is a crowd. Its inner nuclei have no convex outline to
    /// start from, and at full strength the repulsion of so many particles would drive them all to the rim.
    /// </summary>
    private const double Crowd = 14;
    private const double CouplingInCrowd = 0.03;

    /// <summary>
    /// Candidates need not be exact, so their damping grows this many times as fast. More freezes particles before they gather.
    /// </summary>
    private const double DampingFactor = 4;

    /// <summary>
    /// The attractive extents of the runs, in turn, as shares of the chosen one. Shorter ones find more centres.
    /// </summary>
    private static readonly double[] Extents = [1, 0.6, 0.8];

    private readonly ParticleEngine[] _engines = Engines(options, 1);
    private readonly ParticleEngine[] _crowdEngines = Engines(options, CouplingInCrowd);

    /// <summary>The paper's method. No centres come back for an object that is simple enough to need none.</summary>
    public Ellipsoid[] Centers(MeasuredPatch clump, SeededRandom random)
    {
        CurvatureCenters? curvature = clump.Patch.Grid.Depth == 1 ? new CurvatureCenters(clump.Patch, clump.Thickness) : null;
        if (curvature is { IsConvex: true })
        {
            return [];
        }

        double particleRadius = options.WignerSeitzRadius ?? (ParticleRadiusShare * clump.Thickness);
        curvature = options.Start == ParticleStart.Curvature ? curvature : null;
        var well = new ClumpWell(clump.Patch, clump.Depths, options, options.WellDepth, particleRadius, curvature);
        return Array.ConvertAll(well.Locate(Majority(Run(well, _engines, random))), clump.InscribedAt);
    }

    /// <summary>
    /// The centres that most runs vote for, and those of each run, for nuclei of about <paramref name="scale"/>.
    /// </summary>
    public Ellipsoid[][] Candidates(MeasuredPatch clump, float scale, SeededRandom random)
    {
        int dimensions = clump.Patch.Grid.Dimensions;
        bool crowd = clump.Volume > Crowd * Ball.Volume(scale, dimensions);
        bool sparse = crowd || dimensions == 3;
        CurvatureCenters? curvature = !sparse && options.Start == ParticleStart.Curvature ? new(clump.Patch, scale) : null;
        double particleRadius = options.WignerSeitzRadius ?? (ParticleRadiusShare * scale * (sparse ? LatticeSpread : 1));
        double wellDepth = options.WellDepth * clump.Thickness / scale;
        var well = new ClumpWell(clump.Patch, clump.Depths, options, wellDepth, particleRadius, curvature);
        float[][][] runs = Run(well, crowd ? _crowdEngines : _engines, random);
        return [.. runs.Prepend(Majority(runs)).Select(centers => Array.ConvertAll(well.Locate(centers), clump.InscribedAt))];
    }

    private static ParticleEngine[] Engines(SplittingOptions options, double coupling) =>
        [.. Extents.Take(options.Refine ? options.Replicates : 1).Select(extent => new ParticleEngine(options.Particles with
        {
            SolverExtent = options.Particles.SolverExtent * extent,
            PairMinimum = options.Particles.PairMinimum * extent,
            Coupling = options.Particles.Coupling * coupling,
            DampingRate = options.Particles.DampingRate * (options.Refine ? DampingFactor : 1),
        }))];

    private float[][][] Run(ClumpWell well, ParticleEngine[] engines, SeededRandom random) =>
        [.. Enumerable.Range(0, options.Replicates)
            .Select(run => well.Settle(engines[run % engines.Length], random, cancellation))];

    private IEnumerable<float[]> Majority(float[][][] runs) => runs.Length == 1
        ? runs[0]
        : _engines[0].Vote(runs).Where(center => 2 * center.Votes > runs.Length).Select(center => center.Position);
}

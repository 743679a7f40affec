using Salr.ML.Mixtures;
using Salr.ML.Particles;
using Salr.ML.Wells;

namespace Salr.ML.Search;

/// <summary>Seeks seeds inside one part of a table, and splits the part among those that the rows bear out.</summary>
internal sealed class PartSearch(
    PointSet table,
    Seed part,
    SalrOptions options,
    ParticleEngine engine,
    int fewestRows,
    SeededRandom random)
{
    /// <summary>Each extent tried is this share of the one before.</summary>
    private const double ScaleStep = 0.65;

    /// <summary>The Wigner-Seitz radius as a share of the extent, before the number of particles is capped.</summary>
    private const double RadiusPerExtent = 0.25;

    /// <summary>Under this many rows, a part that will not split is tried again along its best direction alone.</summary>
    private const int FewRows = 500;

    /// <summary>Parts nearer than this, in deviations, may be two pieces of one population.</summary>
    private const double ClearSeparation = 3.7;

    /// <summary>
    /// A cut through a population leaves pieces that can be cut for ever, and this many such cuts in a row end the search.
    /// </summary>
    private const int MostBlurs = 3;

    /// <summary>The least spread along an axis of a search, as a share of the greatest.</summary>
    private const double ShortestAxis = 0.2;

    /// <summary>A rare group in a part of more rows than this would be thinned away by a slight effort.</summary>
    private const int LargePart = 15_000;

    // There are a few large searches and dozens of small ones, whose effort is most of the time of a fit.
    private static readonly Budget FullEffort = new(Rows: 4000, DensityPoints: 1000, Particles: 96, Scales: 3);
    private static readonly Budget SlightEffort = new(Rows: 1500, DensityPoints: 400, Particles: 32, Scales: 2);

    private readonly List<Trial> _trials = [];

    /// <summary>Whether the part is the whole table, to which the caller's lengths and floor apply.</summary>
    public bool IsFirst { get; init; }

    public float[][]? GivenStarts { get; init; }

    public IReadOnlyList<Trial> Trials => _trials;

    public FirstRun? First { get; private set; }

    private Budget Effort => IsFirst || part.Rows.Length > LargePart ? FullEffort : SlightEffort;

    /// <summary>The part's own parts, or itself alone.</summary>
    public Seed[] Split(Workers workers)
    {
        if (part.Rows.Length < 2 * fewestRows || part.Blurs >= MostBlurs)
        {
            return [part];
        }

        PointSet points = IsFirst ? table : table.Subset(part.Rows);
        float[][] directions = points.Dimensions > options.Search.Dimensions
            ? SplitDirections.Choose(points, options.Search.Dimensions, fewestRows)
            : Projection.PrincipalAxes(Moments.Of(points));
        Seed[]? seeds = Split(points, IsFirst ? directions : Whitened(points, directions, 0.5), workers);

        // Thin clusters that lie side by side may show only once the table is made round.
        seeds ??= IsFirst ? Split(points, Whitened(points, directions, 1), workers) : null;

        // Few rows cannot pay for Gaussians in many directions, even where they plainly part in one.
        if (seeds is null && points.Count < FewRows && part.Blurs <= 1 && points.Dimensions > 1)
        {
            seeds = Split(points, SplitDirections.Choose(points, 1, fewestRows), workers);
        }

        return seeds ?? [part];
    }

    /// <summary>The directions' principal axes, each shortened by a power of the spread along it.</summary>
    private static float[][] Whitened(PointSet points, float[][] directions, double power)
    {
        var moments = Moments.Of(points.Project(directions));
        float[][] axes = Projection.PrincipalAxes(moments);
        double widest = moments.VarianceAlong(axes[0]) + 1e-12;
        return Array.ConvertAll(axes, axis =>
        {
            // However flat the part is, no axis stays so short that the particles would not notice it.
            double deviation = Math.Sqrt(moments.VarianceAlong(axis) + (1e-8 * widest));
            double length = Math.Max(Math.Pow(deviation, 1 - power), ShortestAxis * Math.Pow(widest, (1 - power) / 2));
            return Projection.Combine(directions, Array.ConvertAll(axis, value => (float)(value * length / deviation)));
        });
    }

    private Seed[]? Split(PointSet points, float[][] directions, Workers workers)
    {
        PointSet view = points.Project(directions);
        bool asGiven = IsFirst && First is null;
        double extent = (asGiven ? options.AttractiveExtent : null) ?? NestedSearch.ExtentFor(view);
        (PointSet rows, int[] indices) = Thinning.ByCrowding(view, extent / 2, Effort.Rows, random);
        Proposal[] proposals = Propose(rows, directions, extent, asGiven, workers);
        _trials.Add(new Trial(
            part.Rows,
            [.. proposals.Select(
                proposal => rows.NearestPoints(proposal.Run.Centers).Select(row => part.Rows[indices[row]]).ToArray())],
            proposals.Count(proposal => !proposal.Run.Converged)));
        Proposal best = proposals.MaxBy(proposal => proposal.Merit)!;
        if (best.Mixture is not { } mixture)
        {
            return null;
        }

        int[][] members = PointSet.Members(mixture.Over(view, workers).Labels(), mixture.Count);
        int[] anchors = rows.NearestPoints(mixture.Seeds.Select(seed => best.Run.Centers[seed]));
        Seed[] seeds = [.. members.Index()
            .Where(own => own.Item.Length > 0)
            .Select(own => new Seed(
                points.Point(indices[anchors[own.Index]]),
                Array.ConvertAll(own.Item, row => part.Rows[row]),
                Blurs: IsBlurred(mixture.Moments, own.Index) ? part.Blurs + 1 : 0))];
        return seeds.Length > 1 ? seeds : null;
    }

    private static bool IsBlurred(Moments[] parts, int index) =>
        parts.Where((_, other) => other != index).Any(other => new Contrast(parts[index], other).Separation < ClearSeparation);

    /// <summary>Runs every replicate at every extent.</summary>
    private Proposal[] Propose(PointSet rows, float[][] directions, double extent, bool asGiven, Workers workers)
    {
        var builder = new WellBuilder(rows, options, engine);
        long stream = (long)random.NextBits();
        int scales = rows.Dimensions <= 2 ? FullEffort.Scales : Effort.Scales;
        Settling[] wells = workers.Map(scales, scale => builder.Build(
            extent * Math.Pow(ScaleStep, scale),
            asGiven && scale == 0 ? options.Well.KernelWidth : null,
            asGiven && scale == 0 ? options.Well.DensityFloor : null,
            Effort.DensityPoints,
            new SeededRandom(stream, -1 - scale)));
        float[][]? given = asGiven && GivenStarts is not null
            ? wells[0].WithinBand(GivenStarts.Select(start => Projection.Onto(directions, start)))
            : null;
        int replicates = options.Replicates ?? 1;
        Proposal[] proposals = workers.Map(scales * (IsFirst ? replicates : (replicates + 1) / 2), index =>
        {
            var own = new SeededRandom(stream, index);
            Settling well = wells[index % scales];
            bool record = asGiven && index == 0 && options.Search.RecordTrajectories;
            Settled run = well.Run(given ?? ChooseStarts(well, asGiven, own), own, record, workers.Cancellation);
            return Proposal.Judge(run, rows, well.Extent, fewestRows, workers.Single);
        });
        First ??= new FirstRun(wells[0], directions, proposals[0].Run.Frames);
        return proposals;
    }

    private float[][] ChooseStarts(Settling well, bool asGiven, SeededRandom own) =>
        asGiven && options.Starts.WignerSeitzRadius is { } radius
            ? well.ChooseStarts(radius, own)
            : well.ChooseStarts(RadiusPerExtent * well.Extent, Effort.Particles, own);

    private sealed record Budget(int Rows, int DensityPoints, int Particles, int Scales);
}

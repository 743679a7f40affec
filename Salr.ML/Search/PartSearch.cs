using Salr.ML.Mixtures;
using Salr.ML.Particles;
using Salr.ML.Wells;

namespace Salr.ML.Search;

/// <summary>Seeks seeds inside one part of a table, and splits the part among those that the rows bear out.</summary>
internal sealed class PartSearch(PointSet table, Seed part, SalrOptions options, ParticleEngine engine, int fewestRows, SeededRandom random)
{
    private readonly List<Trial> _trials = [];

    /// <summary>Whether the part is the whole table, to which the caller's lengths and floor apply.</summary>
    public bool IsFirst { get; init; }

    public float[][]? GivenStarts { get; init; }

    public IReadOnlyList<Trial> Trials => _trials;

    public FirstRun? First { get; private set; }

    /// <summary>The part's own parts, or itself alone.</summary>
    public Seed[] Split(Workers workers)
    {
        if (part.Rows.Length < 2 * fewestRows)
        {
            return [part];
        }

        PointSet points = IsFirst ? table : table.Subset(part.Rows);
        float[][] directions = points.Dimensions > options.Search.Dimensions
            ? SplitDirections.Choose(points, options.Search.Dimensions, fewestRows)
            : SplitDirections.PrincipalAxes(Moments.Of(points));
        Seed[]? seeds = Split(points, IsFirst ? directions : Whitened(points, directions, Tune.Get("white", 0.5)), workers);

        // Thin clusters that lie side by side may show only once the table is made round.
        seeds ??= IsFirst ? Split(points, Whitened(points, directions, 1), workers) : null;

        // Few rows cannot pay for Gaussians in many directions, even where they plainly part in one.
        if (seeds is null && points.Count < Tune.Get("small", 500) && points.Dimensions > 1)
        {
            seeds = Split(points, SplitDirections.Choose(points, (int)Tune.Get("smalld", 1), fewestRows), workers);
        }

        return seeds ?? [part];
    }

    /// <summary>The directions' principal axes, each shortened by a power of the spread along it.</summary>
    private static float[][] Whitened(PointSet points, float[][] directions, double power)
    {
        var moments = Moments.Of(points.Project(directions));
        return [.. SplitDirections.PrincipalAxes(moments).Select(axis =>
        {
            double stretch = Math.Pow(moments.VarianceAlong(axis) + (1e-4 * moments.Spread * moments.Spread) + 1e-12, -power / 2);
            return Projection.Combine(directions, Array.ConvertAll(axis, value => (float)(value * stretch)));
        })];
    }

    private Seed[]? Split(PointSet points, float[][] directions, Workers workers)
    {
        PointSet view = points.Project(directions);
        bool asGiven = IsFirst && First is null;
        double extent = (asGiven ? options.AttractiveExtent : null) ?? NestedSearch.ExtentFor(view);
        (PointSet rows, int[] indices) = Thinning.ByCrowding(view, extent / 2, (int)(IsFirst ? Tune.Get("rows0", 4000) : Tune.Get("rows", 1500)), random);
        Proposal[] proposals = Propose(rows, directions, extent, asGiven, workers);
        _trials.Add(new Trial(
            part.Rows,
            [.. proposals.Select(proposal => rows.NearestPoints(proposal.Run.Centers).Select(row => part.Rows[indices[row]]).ToArray())],
            proposals.Count(proposal => !proposal.Run.Converged)));
        Proposal best = proposals.MaxBy(proposal => proposal.Merit)!;
        if (Tune.Log)
        {
            Console.WriteLine($"  part {part.Rows.Length} ext {extent:F2}: " + string.Join(" ", proposals.Select(p => $"{p.Run.Centers.Length}>{p.Mixture?.Count}({Math.Max(-99, p.Merit / rows.TotalWeight):F3})")));
        }

        if (best.Mixture is not { Count: > 1 } mixture)
        {
            return null;
        }

        int[][] members = PointSet.Members(mixture.Over(view, workers).Labels(), mixture.Count);
        int[] anchors = rows.NearestPoints(mixture.Seeds.Select(seed => best.Run.Centers[seed]));
        Seed[] seeds = [.. members.Index()
            .Where(own => own.Item.Length > 0)
            .Select(own => new Seed(points.Point(indices[anchors[own.Index]]), Array.ConvertAll(own.Item, row => part.Rows[row])))];
        return seeds.Length > 1 ? seeds : null;
    }

    /// <summary>Runs every replicate at every extent.</summary>
    private Proposal[] Propose(PointSet rows, float[][] directions, double extent, bool asGiven, Workers workers)
    {
        var builder = new WellBuilder(rows, options, engine);
        long stream = (long)random.NextBits();
        int scales = (int)(IsFirst || rows.Dimensions <= 2 ? Tune.Get("scales0", 3) : Tune.Get("scales", 2));
        Settling[] wells = workers.Map(scales, scale => builder.Build(
            extent * Math.Pow(Tune.Get("step", 0.65), scale),
            asGiven && scale == 0 ? options.Well.KernelWidth : null,
            asGiven && scale == 0 ? options.Well.DensityFloor : null,
            (int)(IsFirst ? Tune.Get("pts0", 1000) : Tune.Get("pts", 400)),
            new SeededRandom(stream, -1 - scale)));
        float[][]? given = asGiven && GivenStarts is not null ? wells[0].WithinBand(GivenStarts.Select(start => Projection.Onto(directions, start))) : null;
        int replicates = options.Replicates ?? 1;
        Proposal[] proposals = workers.Map(scales * (IsFirst ? replicates : (replicates + 1) / 2), index =>
        {
            var own = new SeededRandom(stream, index);
            Settling well = wells[index % scales];
            bool record = asGiven && index == 0 && options.Search.RecordTrajectories;
            return Judge(well.Run(given ?? ChooseStarts(well, asGiven, own), own, record, workers.Cancellation), rows, well.Extent, workers.Single);
        });
        First ??= new FirstRun(wells[0], directions, proposals[0].Run.Frames);
        return proposals;
    }

    private float[][] ChooseStarts(Settling well, bool asGiven, SeededRandom own) =>
        asGiven && options.Starts.WignerSeitzRadius is { } radius
            ? well.ChooseStarts(radius, own)
            : well.ChooseStarts(Tune.Get("rs", 0.25) * well.Extent, (int)(IsFirst ? Tune.Get("n0", 96) : Tune.Get("n", 32)), own);

    /// <summary>Fits a Gaussian at each centre, fuses those that the rows do not bear out, and scores what is left.</summary>
    private Proposal Judge(Settled run, PointSet rows, double extent, Workers single)
    {
        if (run.Centers.Length < 2)
        {
            return new Proposal(run, null, double.NegativeInfinity);
        }

        var mixture = new Mixture(rows, run.Centers.Select((center, seed) => (seed, Around(center, rows, Tune.Get("init", 0.25) * extent))), single);
        int rounds = (int)Tune.Get("em", 5);
        do
        {
            mixture.Improve(rounds, fewestRows / 2.0);
        }
        while (mixture.Count > 1 && Pruning.Apply(mixture, rows) && mixture.Count > 1);

        double price = mixture.Moments.Sum(component => Pruning.Price(component, rows.Count));
        return new Proposal(run, mixture, mixture.Count > 1 ? mixture.LogLikelihood() - price : double.MinValue);
    }

    /// <summary>
    /// The moments of the rows close to a centre. Starting from all that are nearest to it would drown a rare group in
    /// the skirt of a large one.
    /// </summary>
    private static Moments Around(float[] center, PointSet rows, double width)
    {
        float[] weights = rows.Nearness(center, width);
        System.Numerics.Tensors.TensorPrimitives.Multiply<float>(weights, rows.Weights, weights);
        return Moments.Of(new PointSet(rows.Axes, weights, rows.Count));
    }

    private sealed record Proposal(Settled Run, Mixture? Mixture, double Merit);
}

using System.Runtime.CompilerServices;
using Salr.ML.Mixtures;
using Salr.ML.Rows;
using Salr.ML.Search;
using Salr.ML.Wells;

namespace Salr.ML.Clustering;

/// <summary>
/// One fit, from rows to a model: summarise the table, seek seeds, make clusters of them, and count their rows.
/// </summary>
internal sealed class TableFit
{
    private const string Settling = "Settling particles";

    /// <summary>Each level divides a part among several seeds, so this many reach hundreds of clusters.</summary>
    private const int DefaultLevels = 5;

    private readonly SalrOptions _options;
    private readonly Workers _workers;
    private readonly RowPass _pass;
    private readonly IProgress<SalrProgress>? _progress;

    public TableFit(IRowSource source, SalrOptions options, IProgress<SalrProgress>? progress, CancellationToken cancellation)
    {
        int levels = options.Search.Levels ?? (options.AttractiveExtent is null ? DefaultLevels : 1);
        _options = options with
        {
            Seed = options.Seed ?? 0,
            Replicates = options.Replicates ?? (levels == 1 ? 3 : 2),
            Search = options.Search with { Levels = levels },
        };
        _workers = Workers.Of(options.NumberOfThreads, cancellation);
        _pass = new RowPass(source, _workers, progress);
        _progress = progress;
    }

    private int BlockCapacity => RowBlock.CapacityFor(_pass.Source.FeatureNames.Count);

    public SalrModel Run()
    {
        var summary = TableSummary.Read(_pass, _options, _workers);
        Report(Settling, 0);
        var space = WorkingSpace.Of(summary, _options, _workers);
        SearchResult search = Search(summary, space);
        Report("Shaping clusters", 0);
        ClusterState[] clusters = new ClusterBuilder(space, search, _options, _workers).Build();
        long[] counts = CountRows(summary, space.Map, clusters);
        clusters = [.. clusters
            .Select((cluster, index) => cluster with { Rows = counts[index + 1] })
            .Where(cluster => cluster.Rows > 0)
            .OrderByDescending(cluster => cluster.Rows)];
        string[] names = [.. _pass.Source.FeatureNames];
        var state = new ModelState(
            names,
            space.Map,
            clusters,
            Chosen(search.First),
            counts[0],
            FitWarnings.Of(names, summary, search, counts[0]));
        Report("Done", 1);
        FirstRun? recorded = _options.Search.RecordTrajectories ? search.First : null;
        return new SalrModel(state, recorded is null ? null : new SalrTrajectories(recorded, space, names));
    }

    private void Report(string stage, double fraction) => _progress?.Report(new SalrProgress(stage, fraction));

    private SearchResult Search(TableSummary summary, WorkingSpace space)
    {
        float[][]? starts = _options.Starts.Positions?.Select(space.Map.Map).ToArray();
        SearchResult search;
        if (summary.Profiles.All(profile => profile.IsConstant))
        {
            search = new SearchResult([], [], null);
        }
        else if (_options.Search.Levels > 1)
        {
            search = new NestedSearch(space.Points, _options, space.FewestRows, _workers).Run(
                starts,
                done => Report(Settling, done));
        }
        else
        {
            Func<GridFrame, DensityGrid>? countAllRows = BinsAllRows(summary, space) ? frame => BinRows(frame, space) : null;
            search = new SingleSearch(space.Points, _options, _workers).Run(starts, countAllRows, summary.Rows);
        }

        // A table too small or too sparse to hold a well is one cluster.
        return search.Seeds.Count > 0 ? search : search with { Seeds = [Seed.OfAll(space.Points) with { Votes = 0 }] };
    }

    /// <summary>
    /// The published method bins every row. The defaults bin the sample, whose ties and clips have been spread.
    /// </summary>
    private bool BinsAllRows(TableSummary summary, WorkingSpace space) =>
        summary.Rows > summary.Sample.Count && space.Map.Directions is null && !_options.Search.JoinSeeds;

    private DensityGrid BinRows(GridFrame frame, WorkingSpace space)
    {
        double total = space.Sample.Weights.Sum();
        var counter = new BinCounter(frame, 1, _options.Well.MemoryLimitMegabytes);
        _pass.Run("Binning rows", () => new PointSet(frame.Dimensions, BlockCapacity), (points, block) =>
        {
            block.Standardize(space.Map.Scales, points);
            WriteShares(block, total, points.Weights);
            counter.Add(points);
        });
        Report(Settling, 0);
        return counter.ToGrid(_workers);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteShares(RowBlock block, double totalWeight, Span<float> shares)
    {
        shares[block.Count..].Clear();
        double perWeight = 1 / totalWeight;
        for (int row = 0; row < block.Count; row++)
        {
            shares[row] = block.IsUsable(row) ? (float)(block.Weights[row] * perWeight) : 0;
        }
    }

    /// <summary>The number of rows that get each label, 0 included.</summary>
    private long[] CountRows(TableSummary summary, FeatureMap map, ClusterState[] clusters)
    {
        RowPass pass = summary.IsWhole
            ? new RowPass(new ArrayRows<double>(summary.Sample.Rows, null), _workers, _progress)
            : _pass;
        Component[][] components = [.. clusters.Select(cluster => cluster.Components)];
        LabelCounter[] counters = pass.Run(
            "Labelling rows",
            () => new LabelCounter(map, components, BlockCapacity),
            (counter, block) => counter.Add(block));
        return [.. Enumerable.Range(0, clusters.Length + 1).Select(label => counters.Sum(counter => counter.Counts[label]))];
    }

    /// <summary>The options with the first search's choices filled in.</summary>
    private SalrOptions Chosen(FirstRun? first) => first is null ? _options : _options with
    {
        AttractiveExtent = Math.Clamp(first.Settling.Extent, 1e-4, 1e4),
        Well = _options.Well with
        {
            KernelWidth = Math.Max(1e-6, first.Settling.KernelWidth),
            DensityFloor = Math.Clamp(first.Settling.Landscape.Floor, 1e-15, 1),
        },
    };
}

using System.Numerics;
using Microsoft.ML;
using Salr.ML.Fits;
using Salr.ML.Models;
using Salr.ML.Pipelines;
using Salr.ML.Rows;

namespace Salr.ML;

/// <summary>
/// The tree of a table's populations, the clusters of one cut across it, and the rule that labels any row. It is immutable,
/// and safe to share between threads.
/// </summary>
public sealed class SalrModel
{
    private const string Kind = "clustering model";

    internal SalrModel(ModelState state, SalrTrajectories? trajectories = null)
    {
        var shape = new TreeShape(Array.ConvertAll(state.Nodes, node => node.Parent));
        State = state;
        Trajectories = trajectories;
        Tree = new SalrTree(state, shape, shape.Cut(state.Cuts.Chosen) ?? throw NoSuchCut(state));
        int[] clusterOfLeaf = [.. Tree.Leaves.Select(ClusterIndex)];
        Labeller = new Labeller(state, clusterOfLeaf);
        Clusters = Array.AsReadOnly([.. Tree.Nodes.Where(node => node.Cluster is not null).OrderBy(node => node.Cluster).Select(
            (node, index) => new SalrCluster(node, state, state.Leaves.Where((_, leaf) => clusterOfLeaf[leaf] == index)))]);
    }

    /// <summary>The populations at every depth. <see cref="Clusters"/> are one cut across it.</summary>
    public SalrTree Tree { get; }

    /// <summary>The clusters, the largest first. There is always at least one.</summary>
    public IReadOnlyList<SalrCluster> Clusters { get; }

    /// <summary>The features, in the order of a centre's values.</summary>
    public IReadOnlyList<string> FeatureNames => State.FeatureNames.AsReadOnly();

    /// <summary>The options of the fit with its choices filled in. Fitting the same rows with them repeats the result.</summary>
    public SalrOptions Options => State.Options;

    /// <summary>The number of training rows that had a missing or infinite feature.</summary>
    public long SkippedRows => State.SkippedRows;

    /// <summary>
    /// What a user should know of the fit: skipped rows, ignored features, options that had no effect, and the like.
    /// </summary>
    public IReadOnlyList<string> Warnings => State.Warnings.AsReadOnly();

    /// <summary>
    /// The particles' paths, if <see cref="SearchOptions.RecordTrajectories"/> was set. Null in a loaded model.
    /// </summary>
    public SalrTrajectories? Trajectories { get; }

    internal ModelState State { get; }

    internal Labeller Labeller { get; }

    /// <summary>Clusters rows that are held in arrays, with no pipeline.</summary>
    /// <typeparam name="T">Any numeric type.</typeparam>
    /// <param name="rows">The rows, all of one length.</param>
    /// <param name="options">The settings, or null for the defaults. Their column names are not used.</param>
    /// <param name="weights">A weight for each row, or null.</param>
    /// <param name="progress">Told how far the fit has come.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    /// <exception cref="InvalidDataException">
    /// There is no usable row, the rows differ in length, or they cannot hold <see cref="SalrOptions.NumberOfClusters"/>.
    /// </exception>
    public static SalrModel Fit<T>(
        IReadOnlyList<T[]> rows,
        SalrOptions? options = null,
        IReadOnlyList<double>? weights = null,
        IProgress<SalrProgress>? progress = null,
        CancellationToken cancellationToken = default)
        where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        Guard.InRange(weights?.Count, rows.Count, rows.Count, "The number of weights");
        options ??= new SalrOptions();
        options.Validate();
        return new TableFit(new ArrayRows<T>(rows, weights), options, progress, cancellationToken).Run();
    }

    /// <summary>Labels one row, which has a value for each of <see cref="FeatureNames"/>.</summary>
    /// <typeparam name="T">Any numeric type.</typeparam>
    public SalrPrediction Predict<T>(params T[] row)
        where T : INumberBase<T>
    {
        Labeller.Reading reading = Read(row);
        var scores = new float[Clusters.Count];
        reading.WriteScores(scores);
        return new SalrPrediction
        {
            PredictedLabel = reading.Label,
            Score = scores,
            Confidence = reading.Confidence,
            OutlierScore = reading.OutlierScore,
        };
    }

    /// <summary>The leaf of the tree that a row belongs to, or null if it has a missing or infinite feature.</summary>
    /// <typeparam name="T">Any numeric type.</typeparam>
    public SalrNode? PredictLeaf<T>(params T[] row)
        where T : INumberBase<T> => Read(row).Leaf is > 0 and int leaf ? Tree[leaf] : null;

    /// <summary>
    /// The same model cut into exactly so many clusters, with no new fit. Each cluster lies inside one of any coarser cut.
    /// </summary>
    /// <exception cref="InvalidDataException">The tree has fewer leaves, or is flat and has no such cut.</exception>
    public SalrModel Cut(int numberOfClusters)
    {
        Guard.AtLeast(numberOfClusters, 1, nameof(numberOfClusters));
        return CutInto(numberOfClusters, Options with { NumberOfClusters = numberOfClusters, Resolution = 1 });
    }

    /// <summary>The same model at another <see cref="SalrOptions.Resolution"/>, with no new fit.</summary>
    /// <exception cref="InvalidDataException">The tree is flat, and has no such cut.</exception>
    public SalrModel CutAtResolution(double resolution)
    {
        SalrOptions options = Options with { NumberOfClusters = null, Resolution = resolution };
        options.Validate();
        return CutInto(State.Cuts.At(resolution), options);
    }

    /// <summary>
    /// The same model with names for some nodes, which are saved with it. Other nodes keep theirs; a blank name removes one.
    /// </summary>
    /// <param name="names">Names, by <see cref="SalrNode.Id"/>.</param>
    /// <exception cref="ArgumentException">The tree has no node with one of the numbers.</exception>
    public SalrModel WithNames(IReadOnlyDictionary<int, string> names)
    {
        ArgumentNullException.ThrowIfNull(names);
        NodeState[] nodes = [.. State.Nodes];
        foreach ((int id, string name) in names)
        {
            int index = Tree[id].Id - 1;
            nodes[index] = nodes[index] with { GivenName = string.IsNullOrWhiteSpace(name) ? null : name.Trim() };
        }

        return new SalrModel(State with { Nodes = nodes }, Trajectories);
    }

    /// <summary>A transformer that labels rows with this model, and that ML.NET can save.</summary>
    /// <param name="inputSchema">The columns that it will be given, which must include the features.</param>
    /// <param name="leafColumnName">If given, it replaces <see cref="SalrOptions.LeafColumnName"/>.</param>
    public SalrTransformer ToTransformer(DataViewSchema inputSchema, string? leafColumnName = null)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        SalrOptions options = Options with { LeafColumnName = leafColumnName ?? Options.LeafColumnName };
        options.Validate();
        SalrModel model = leafColumnName is null ? this : new SalrModel(State with { Options = options }, Trajectories);
        var transformer = new SalrTransformer(model, inputSchema);

        // A missing column is best reported now, and not at the first row.
        transformer.GetOutputSchema(inputSchema);
        return transformer;
    }

    internal static SalrModel Parse(string text) => new(text.StartsWith("1\n", StringComparison.Ordinal)
        ? StateFormat.Read<Version1>(text, 1, Kind).Migrate()
        : StateFormat.Read<ModelState>(text, ModelState.FormatVersion, Kind));

    internal string ToText() => StateFormat.Write(State, ModelState.FormatVersion);

    private static int ClusterIndex(SalrNode node) => node.Cluster is { } label ? (int)label - 1 : ClusterIndex(node.Parent!);

    private static InvalidDataException NoSuchCut(ModelState state) => new(state.Cuts.Chosen > state.Leaves.Length
        ? $"The model cannot give {state.Cuts.Chosen} clusters: its tree has {state.Leaves.Length} leaves. "
            + "Ask for that many or fewer, or fit again with the number that you want."
        : $"The model cannot give {state.Cuts.Chosen} clusters: it was saved by Salr.ML 0.1, so its tree is flat, with "
            + $"{state.Leaves.Length} clusters under the root. Fit again to get a tree.");

    private SalrModel CutInto(int clusters, SalrOptions options) => new(
        State with
        {
            Cuts = State.Cuts with { Chosen = clusters },
            Options = options,
            Warnings =
            [
                .. State.Warnings.Except(IdleOptions.OfResolution(Options, State.Cuts)),
                .. IdleOptions.OfResolution(options, State.Cuts),
            ],
        },
        Trajectories);

    private Labeller.Reading Read<T>(T[] row)
        where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(row);
        Guard.InRange(row.Length, State.FeatureNames.Length, State.FeatureNames.Length, "The number of values in the row");
        Labeller.Reading reading = Labeller.CreateReading();
        reading.Read(Array.ConvertAll(row, double.CreateTruncating));
        return reading;
    }
}

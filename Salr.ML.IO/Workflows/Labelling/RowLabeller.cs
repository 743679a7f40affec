using Salr.ML.Batches;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.Models;

namespace Salr.ML.IO.Workflows.Labelling;

/// <summary>Corrects each row for its batch, labels it, and counts it for its stratum.</summary>
/// <param name="Model">The model.</param>
/// <param name="Experiment">The strata and their batches.</param>
/// <param name="Corrections">One for each batch; none if there are no batches.</param>
internal sealed record RowLabeller(SalrModel Model, Experiment Experiment, BatchCorrection[] Corrections)
{
    /// <summary>An outlier score that hardly a row reaches in a table like the one that was fitted.</summary>
    private const float Far = 5;

    /// <summary>
    /// Whether to count the rows that lie far outside every cluster, as they may if the model was fitted on others.
    /// </summary>
    public bool CountsFarRows { get; init; }

    private int Slots => Model.Tree.Nodes.Count + 1;

    /// <summary>Reads a table just to count it.</summary>
    public TableCounts Count(IFeatureRows rows, Workers workers, Action<double> onBlock) => Tally(
        rows.Pass(workers, onBlock, (cursor, reader) =>
        {
            var lane = new Lane(this, reader);
            while (cursor.MoveNext())
            {
                lane.Label();
            }

            return lane;
        }));

    /// <summary>The rows that some finished lanes met.</summary>
    public TableCounts Tally(IEnumerable<Lane> lanes)
    {
        Lane[] all = [.. lanes];
        return Tally([.. all.SelectMany(lane => lane.Counts.Select((own, stratum) => (own, stratum)))]) with
        {
            FarByFile = [.. Enumerable.Range(0, Experiment.Strata.Files).Select(file => all.Sum(lane => lane.FarRows[file]))],
        };
    }

    /// <summary>Adds up counts by leaf, each of some rows of one stratum.</summary>
    public TableCounts Tally((long[]? Counts, int Stratum)[] parts)
    {
        long[][] bySample = SampleCounts.Merge(
            parts.Select(part => (part.Counts, Experiment.SampleOf[part.Stratum])), Experiment.Samples.Length, Slots);
        long[][] byFile = SampleCounts.Merge(
            parts.Select(part => (part.Counts, Experiment.Strata.All[part.Stratum].File)), Experiment.Strata.Files, Slots);
        return new TableCounts(
            new SampleCounts(Experiment.Samples, bySample), Array.ConvertAll(byFile, own => SampleCounts.ToClusters(own, Model)));
    }

    /// <summary>One thread's labelling.</summary>
    internal sealed class Lane(RowLabeller owner, IFeatureReader reader)
    {
        private readonly double[] _features = new double[owner.Model.FeatureNames.Count];

        /// <summary>For each stratum that it has met, the rows in each leaf.</summary>
        public long[]?[] Counts { get; } = new long[owner.Experiment.SampleOf.Length][];

        /// <summary>For each file, the rows met that lie far outside every cluster.</summary>
        public long[] FarRows { get; } = new long[owner.Experiment.Strata.Files];

        /// <summary>What the model says of the row last labelled.</summary>
        public Labeller.Reading Reading { get; } = owner.Model.Labeller.CreateReading();

        /// <summary>That row's features, as the model saw them.</summary>
        public ReadOnlySpan<double> Features => _features;

        public int Stratum { get; private set; }

        /// <summary>Labels the reader's current row.</summary>
        public void Label()
        {
            Stratum = reader.Read(_features);
            if (owner.Corrections.Length > 0)
            {
                owner.Corrections[owner.Experiment.BatchOf[Stratum]].Apply(_features);
            }

            Reading.Read(_features);
            (Counts[Stratum] ??= new long[owner.Slots])[Reading.Leaf]++;
            if (owner.CountsFarRows && Reading.OutlierScore > Far)
            {
                FarRows[owner.Experiment.Strata.All[Stratum].File]++;
            }
        }
    }
}

/// <summary>What one pass of labelling counted.</summary>
/// <param name="BySample">Each sample's rows in each leaf.</param>
/// <param name="ByFile">Each file's rows with each label, from 0.</param>
internal sealed record TableCounts(SampleCounts BySample, long[][] ByFile)
{
    /// <summary>Each file's rows that lie far outside every cluster, if they were counted.</summary>
    public long[] FarByFile { get; init; } = [];

    /// <summary>A warning of the files in which many rows are unlike any that the model was fitted on; or null.</summary>
    public string? WarningOfFarRows(IReadOnlyList<string> files)
    {
        const double Many = 0.25;
        const int MostNames = 3;
        string[] far = [.. FarByFile.Zip(ByFile, (own, labels) => (double)own / labels.Skip(1).Sum()).Index()
            .Where(file => file.Item > Many)
            .Select(file => $"{files[file.Index]} ({(int)(100 * file.Item)}%)")];
        string more = far.Length > MostNames ? $" and {far.Length - MostNames} more" : "";
        return far.Length == 0 ? null
            : $"Many rows lie far outside every cluster of the model, so their labels mean little: "
                + $"{string.Join(", ", far.Take(MostNames))}{more}. Check that the values are in the units of the table that was "
                + "fitted. A model applies its own transforms, so it needs raw values, and not an earlier output.";
    }
}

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
    public TableCounts Tally(IEnumerable<Lane> lanes) =>
        Tally([.. lanes.SelectMany(lane => lane.Counts.Select((own, stratum) => (own, stratum)))]);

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
        }
    }
}

/// <summary>What one pass of labelling counted.</summary>
/// <param name="BySample">Each sample's rows in each leaf.</param>
/// <param name="ByFile">Each file's rows with each label, from 0.</param>
internal sealed record TableCounts(SampleCounts BySample, long[][] ByFile);

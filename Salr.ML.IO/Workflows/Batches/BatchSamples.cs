using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Batches;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Labelling;
using Salr.ML.Rows;

namespace Salr.ML.IO.Workflows.Batches;

/// <summary>All that is held of one batch, whatever its size.</summary>
/// <param name="Name">Its value in the batch column.</param>
/// <param name="Rows">A sample of its usable rows.</param>
/// <param name="Fingerprint">A hash of all its usable rows' features, which their order does not change.</param>
internal sealed record BatchSample(string Name, RowSample Rows, ulong Fingerprint);

/// <summary>What some of a table's rows gave of one batch. Those of the table's parts merge exactly.</summary>
internal sealed record BatchDraw(RankedSample Rows, ulong Fingerprint)
{
    public BatchDraw Merge(BatchDraw other) => new(Rows.Merge(other.Rows), Fingerprint + other.Fingerprint);
}

/// <summary>Samples every batch in one pass.</summary>
internal static class BatchSamples
{
    /// <summary>The values that are kept over all batches: 130 MB, and twice that while they are being drawn.</summary>
    private const int MostValues = 16_000_000;

    /// <summary>The values that are kept of one batch. The time to align a wide table's batch grows in step.</summary>
    private const int MostValuesEach = 1_000_000;

    /// <summary>How many times more rows are kept of the batch whose populations the others are aligned to.</summary>
    private const int ReferenceFactor = 4;

    /// <param name="rows">The table.</param>
    /// <param name="experiment">Its batches.</param>
    /// <param name="reference">The batch to keep more of, if any.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="onBlock">Hears how far the pass has come.</param>
    public static BatchDraw[] Draw(
        IFeatureRows rows, Experiment experiment, int? reference, Workers workers, Action<double> onBlock)
    {
        int batches = experiment.Batches.Length;
        int capacity = Math.Min(MostValues / batches / rows.Width, Math.Max(MostValuesEach / rows.Width, Alignment.FewestRows));
        if (capacity < Alignment.FewestRows)
        {
            throw new InvalidDataException(
                $"'{experiment.Options.BatchColumn}' makes {batches} batches, and the limit for {rows.Width} features is "
                + $"{MostValues / Alignment.FewestRows / rows.Width}.");
        }

        capacity = Math.Min(capacity, Alignment.EnoughRows);
        PrioritySampler[] samplers = [.. Enumerable.Range(0, batches)
            .Select(batch => new PrioritySampler(capacity * (batch == reference ? ReferenceFactor : 1), rows.Width, salt: 0))];
        ulong[][] fingerprints =
            rows.Pass(workers, onBlock, (cursor, reader) => Offer(cursor, reader, rows.Width, experiment.BatchOf, samplers));
        return workers.Map(batches, batch =>
            new BatchDraw(samplers[batch].Ranked(), fingerprints.Aggregate(0UL, (sum, lane) => sum + lane[batch])));
    }

    /// <summary>The samples, from what all of a table's rows gave.</summary>
    public static BatchSample[] Finish(BatchDraw[] draws, Experiment experiment, Workers workers) => workers.Map(
        draws.Length, batch => new BatchSample(experiment.Batches[batch], draws[batch].Rows.Finish(), draws[batch].Fingerprint));

    private static ulong[] Offer(TableCursor cursor, IFeatureReader reader, int width, int[] batchOf, PrioritySampler[] samplers)
    {
        var fingerprints = new ulong[samplers.Length];
        var block = new RowBlock(width);
        var features = new double[width];
        ValueGetter<DataViewRowId> getId = cursor.GetIdGetter();
        DataViewRowId id = default;
        int current = 0;
        while (cursor.MoveNext())
        {
            int batch = batchOf[reader.Read(features)];
            if (batch != current || block.Count == block.Capacity)
            {
                Flush();
                current = batch;
            }

            getId(ref id);
            features.CopyTo(block.Row(block.Count));
            block.Weights[block.Count] = reader.Weight;
            block.Ids[block.Count++] = id.Low ^ SeededRandom.Mix(id.High);
            fingerprints[batch] += RowBlock.IsFinite(features) ? Hash(features) : 0;
        }

        Flush();
        return fingerprints;

        void Flush()
        {
            block.Seal();
            samplers[current].Offer(block, []);
            block.Count = 0;
        }
    }

    private static ulong Hash(ReadOnlySpan<double> features)
    {
        // Adding 0 turns -0 into 0.
        ulong hash = 1;
        foreach (double value in features)
        {
            hash = SeededRandom.Mix(hash + BitConverter.DoubleToUInt64Bits(value + 0.0));
        }

        return hash;
    }
}

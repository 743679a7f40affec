using Salr.ML.IO;
using Salr.ML.IO.Formats.Parquet;
using Salr.ML.IO.Workflows;
using Salr.ML.Plots.Explorer;
using Salr.ML.Screens.Folders;

namespace Salr.ML.Screens.Stages;

/// <summary>The rows of one stratum that lie in each leaf.</summary>
internal sealed record StratumCounts(int Stratum, long[] ByLeaf);

/// <summary>What labelling one shard gave.</summary>
/// <param name="Bytes">The length of its file of rows.</param>
/// <param name="Counts">The strata that it met.</param>
/// <param name="Warnings">What reading its rows gave.</param>
internal sealed record LabelledShard(long Bytes, StratumCounts[] Counts, IReadOnlyList<string> Warnings);

/// <summary>Writes each shard's rows with their labels, aside from the results until all of them are ready.</summary>
internal sealed class LabelStage(ScreenWork work)
{
    /// <summary>Each shard's part of the explorer. It lies apart from the shard's result, which is read more often.</summary>
    public StepStore ExplorerParts => new(work.Labels.PathOf("explorer"));

    public string WaitingRows(int shard) => work.Labels.PathOf(ScreenFolder.PartName(shard));

    public string FinalRows(int shard) => Path.Combine(work.Folder.Rows, ScreenFolder.PartName(shard));

    public bool HasRows(int shard)
    {
        long? length = new[] { WaitingRows(shard), FinalRows(shard) }.Select(path => new FileInfo(path))
            .FirstOrDefault(file => file.Exists)?.Length;
        return ExplorerParts.Has(shard) && length is not null && length == work.Labels.TryRead<LabelledShard>(shard)?.Bytes;
    }

    public void Label(int shard, TaskHost host)
    {
        using var table = new ShardTable(work, shard, host);
        using ClusteredTable clustered = table.Label();
        var rows = (LabelledRows)clustered.RowsWithLeaves;
        using LabelledRows.Cursor cursor = rows.Open(rows.Schema, 1, host.OnBlock)[0];
        var explorer = new ExplorerPart(clustered.Model);
        cursor.OnRow = ExplorerPass.Adder(explorer, cursor.Source, cursor.Lane, clustered.Experiment.SampleOf);

        Directory.CreateDirectory(work.Labels.Folder);
        AtomicFile.Write(WaitingRows(shard), stream => ParquetTableWriter.Write(cursor, stream, host.Workers.Cancellation));
        ExplorerParts.Save(shard, explorer.Write);
        StratumCounts[] counts = [.. cursor.Lane.Counts.Index()
            .Where(stratum => stratum.Item is not null)
            .Select(stratum => new StratumCounts(stratum.Index, stratum.Item!))];
        work.Labels.Write(shard, new LabelledShard(new FileInfo(WaitingRows(shard)).Length, counts, table.Setup.Table.Warnings));
    }
}

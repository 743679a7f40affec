using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Plots;
using Salr.ML.Plots.Explorer;
using Salr.ML.Screens.Folders;

namespace Salr.ML.Screens.Stages;

/// <summary>What a finished screen put in its folder.</summary>
/// <param name="Files">Each file's length, by its path within the folder.</param>
/// <param name="Warnings">What making the explorer gave.</param>
/// <param name="Skipped">Why each bad image was skipped.</param>
internal sealed record ScreenFiles(Dictionary<string, long> Files, IReadOnlyList<string> Warnings, string[] Skipped);

/// <summary>
/// Adds up the shards' counts, writes the model, the tables and the explorer, and puts all the results in place.
/// </summary>
internal sealed class GatherStage(ScreenWork work)
{
    private readonly LabelStage _labelling = new(work);

    private ScreenFolder Folder => work.Folder;

    private IEnumerable<int> Shards => Enumerable.Range(0, work.Plan.Shards);

    public bool HasResults() => work.Gathered.TryRead<ScreenFiles>(0)?.Files
        .All(file => new FileInfo(Folder.PathOf(file.Key)) is { Exists: true } found && found.Length == file.Value) ?? false;

    /// <summary>The model with the counts of all the shards, from which every table but the rows can be written.</summary>
    public ClusteredTable Counted(ShardTable table)
    {
        LabelledShard[] shards = [.. Shards.Select(work.Labels.Read<LabelledShard>)];
        ClusteredTable clustered = table.Label();
        Array.ForEach(
            [.. shards.SelectMany(shard => shard.Warnings).Except(table.Setup.Table.Warnings)], table.Setup.Warnings.Add);

        // Asking for the rows gives the warning of any column that they rename.
        _ = clustered.RowsWithLeaves;
        clustered.Accept(clustered.Labeller.Tally(
            [.. shards.SelectMany(shard => shard.Counts).Select(own => ((long[]?)own.ByLeaf, own.Stratum))]));
        return clustered;
    }

    public void Gather(TaskHost host)
    {
        using var table = new ShardTable(work, null, host);
        using ClusteredTable clustered = Counted(table);
        Directory.CreateDirectory(work.Gathered.Folder);
        clustered.Save(
            new TableOutputs
            {
                Model = Waiting(ScreenFolder.Model),
                Counts = Waiting(ScreenFolder.Counts),
                Centers = Waiting(ScreenFolder.Centers),
                Tree = Waiting(ScreenFolder.Tree),
                Abundance = clustered.Experiment.Control is null ? null : Waiting(ScreenFolder.Abundance),
            },
            null,
            host.Workers.Cancellation);
        SalrExplorer explorer = Explore(clustered, host);
        explorer.Save(Waiting(ScreenFolder.Explorer));
        string[] skipped = work.Plan.Nuclei is null ? [] : WriteFields(host.Workers.Cancellation);

        // A job that outlived its run must not replace the results of a later one.
        ScreenWork.Open(Folder, work.Key);
        host.OnBlock(1);
        work.Gathered.Write(0, new ScreenFiles(Publish(), explorer.Warnings, skipped));
    }

    private string Waiting(string name) => work.Gathered.PathOf(name);

    private SalrExplorer Explore(ClusteredTable clustered, TaskHost host)
    {
        var part = new ExplorerPart(clustered.Model);
        foreach (int shard in Shards)
        {
            host.OnBlock(0.5 * shard / work.Plan.Shards);
            _labelling.ExplorerParts.Load(shard, stream =>
            {
                part.Merge(stream);
                return part;
            });
        }

        ExplorerSource source = ExplorerSource.Of(clustered, host.Workers.Cancellation);
        return SalrExplorer.Of(part, source with { Files = work.Plan.Inputs, Nuclei = work.Plan.Nuclei }, host.Workers);
    }

    /// <summary>Writes the tables of fields, and gives the errors of those that were skipped.</summary>
    private string[] WriteFields(CancellationToken cancellation)
    {
        NucleiFileResult[] fields = new MeasuredFields(work).Judged();
        DataOperationsCatalog data = new MLContext(0).Data;
        data.SaveTable(MeasuredFields.Table(fields), Waiting(ScreenFolder.Fields), cancellation);
        SkippedLine[] skipped =
            [.. fields.Where(field => field.Error is not null).Select(field => new SkippedLine(field.Path, field.Error!))];
        if (skipped.Length > 0)
        {
            data.SaveTable(data.LoadFromEnumerable(skipped), Waiting(ScreenFolder.Skipped), cancellation);
        }

        return Array.ConvertAll(skipped, line => line.Error);
    }

    /// <summary>
    /// All the old results go before any new one comes, so the folder never holds a mixture. If this is cut short, doing it again
    /// finishes it.
    /// </summary>
    private Dictionary<string, long> Publish()
    {
        // Earlier plans' results go first, since they vouch for rows that are about to be replaced.
        foreach (string stale in Directory.GetDirectories(Folder.Steps).Except(work.Kept.Select(store => store.Folder)))
        {
            Directory.Delete(stale, recursive: true);
        }

        ScreenRecord record = work.Describe();
        record.Save(Folder.Record);
        Directory.CreateDirectory(Folder.Rows);
        IEnumerable<int> inPlace = Shards.Where(shard => !File.Exists(_labelling.WaitingRows(shard)));
        string[] oldRows = [.. Directory.GetFiles(Folder.Rows, ScreenFolder.Parts).Except(inPlace.Select(_labelling.FinalRows))];
        Array.ForEach([.. ScreenFolder.Results.Reverse().Select(Folder.PathOf), .. oldRows], File.Delete);

        (string From, string To)[] moves =
        [
            .. Shards.Select(shard => (_labelling.WaitingRows(shard), _labelling.FinalRows(shard))),
            .. ScreenFolder.Results.Where(name => File.Exists(Waiting(name)))
                .Select(name => (Waiting(name), Folder.PathOf(name))),
        ];
        foreach ((string from, string to) in moves.Where(move => File.Exists(move.From)))
        {
            File.Move(from, to, overwrite: true);
        }

        (record with { Finished = true }).Save(Folder.Record);
        return moves.ToDictionary(move => Path.GetRelativePath(Folder.Root, move.To), move => new FileInfo(move.To).Length);
    }

    private sealed record SkippedLine(
        [property: ColumnName("image")] string Image, [property: ColumnName("error")] string Error);
}

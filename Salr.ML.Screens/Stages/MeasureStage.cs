using Salr.ML.Imaging;
using Salr.ML.Imaging.Batches;
using Salr.ML.Imaging.Files;
using Salr.ML.Imaging.Tables;
using Salr.ML.IO.Formats;
using Salr.ML.Screens.Inputs;

namespace Salr.ML.Screens.Stages;

/// <summary>
/// From fields to nuclei. Each field has a checkpoint of its own, so neither a killed task, another number of shards nor an
/// added plate makes any field be measured twice.
/// </summary>
internal sealed class MeasureStage(ScreenWork work)
{
    public void Measure(int shard, TaskHost host)
    {
        PlannedField[] planned = work.Fields.Read<PlannedField[]>(shard);
        NucleiOptions options = work.Plan.Nuclei! with { NumberOfThreads = host.Workers.Threads };
        var fields = new MeasuredField[planned.Length];
        TableLayout layout = default;
        for (int index = 0; index < planned.Length; index++)
        {
            host.OnBlock((double)index / planned.Length);
            (NucleiFileResult result, string? checkpoint) = Measure(planned[index], options, host.Workers.Cancellation);
            fields[index] = MeasuredField.Of(result, checkpoint);
            layout = layout.With(result.Layout);
        }

        work.Measured.Write(shard, new MeasuredShard(fields, layout));
    }

    /// <summary>Whether a shard's nuclei are still there, with any label images and overlays.</summary>
    public bool HasFiles(int shard) =>
        work.Measured.TryRead<MeasuredShard>(shard) is { } measured
        && work.Fields.TryRead<PlannedField[]>(shard) is { } planned
        && measured.Fields.Zip(planned, (field, plan) => field.Checkpoint is null
            ? []
            : plan.Item.Outputs.Append(Path.Combine(work.Folder.Checkpoints, field.Checkpoint)))
            .All(files => files.All(File.Exists));

    /// <summary>Gives all the nuclei one set of columns, whatever each shard happened to hold.</summary>
    public void List()
    {
        var measured = new MeasuredFields(work);
        TableLayout layout = measured.Shards.Aggregate(default(TableLayout), (all, shard) => all.With(shard.Layout));
        NucleiFileResult[] fields = measured.Judged();
        if (Array.TrueForAll(fields, field => field.Count == 0))
        {
            string? error = fields.Select(field => field.Error).OfType<string>().FirstOrDefault();
            throw new InvalidDataException($"No nuclei were found in any of the {fields.Length} fields. {error}".TrimEnd());
        }

        var warnings = new WarningList();
        Array.ForEach([.. work.Plan.Warnings, .. FieldWarnings.Group(fields)], warnings.Add);
        NucleiFile table = measured.AsTable(layout);
        var listing = TableListing.Of([FileEntry.Of(table)], (_, _) => [table], work.Plan.Table, warnings);
        work.Listing.Write(0, new ListedRows(listing, layout));
    }

    /// <summary>
    /// A bad image is skipped. A full disk or a lost mount must fail the task instead, or good fields would be missing from the
    /// results for good.
    /// </summary>
    private static bool IsTheImagesFault(Exception error, PlannedField field) => error.GetBaseException() switch
    {
        OperationCanceledException => false,
        EndOfStreamException => true,
        IOException or UnauthorizedAccessException or OutOfMemoryException => !field.WasReadable,
        _ => true,
    };

    private (NucleiFileResult Result, string? Checkpoint) Measure(
        PlannedField field, NucleiOptions options, CancellationToken cancellation)
    {
        BatchItem item = field.Item;
        Array.ForEach(field.Files, file => file.RequireUnchanged());

        // A million files in one folder would slow a shared disk.
        string folder = Path.Combine(work.Folder.Checkpoints, ScreenWork.Hash(field.Files[0].Path)[..2]);
        Checkpoint checkpoint;
        NucleiFileResult result;
        try
        {
            using ImageFile file = item.Field.Open(options.ChannelList);
            checkpoint = new Checkpoint(folder, item, file.OtherFiles, options);
            result = checkpoint.TryResume() ?? NucleiBatch.Process(file, item, options, cancellation);
        }
        catch (Exception error) when (IsTheImagesFault(error, field))
        {
            return (NucleiBatch.Failed(item, error), null);
        }
        catch (Exception error) when (error.GetBaseException() is OutOfMemoryException)
        {
            throw new IOException(NucleiBatch.Failed(item, error).Error, error);
        }

        if (!result.WasResumed)
        {
            Directory.CreateDirectory(folder);
            checkpoint.Save(result);
        }

        return (result, Path.GetRelativePath(work.Folder.Checkpoints, checkpoint.FilePath));
    }
}

using Salr.ML.Imaging;
using Salr.ML.Imaging.Batches;
using Salr.ML.Imaging.Files;
using Salr.ML.Imaging.Plates;
using Salr.ML.IO;
using Salr.ML.IO.Tables;
using Salr.ML.Screens.Folders;
using Salr.ML.Screens.Inputs;

namespace Salr.ML.Screens.Stages;

/// <summary>A screen's work, and the writing of what its first step reads, which must wait until the folder is free.</summary>
internal sealed record PlannedWork(ScreenWork Work, Action WriteLists);

/// <summary>Lists a screen's inputs, divides them, and finds what mistakes it can before any task is started.</summary>
internal sealed class Planner(
    ScreenFolder folder, string[] inputs, TableOptions table, TableFitOptions fit, int? shards, Workers workers)
{
    // Both only set the default number of shards, so they need be no more than roughly right.
    private const double TableBytesASecond = 4e6;
    private const double FieldsASecond = 2;

    public PlannedWork OfTables()
    {
        if (OutputPaths.FirstRepeat(inputs) is { } repeat)
        {
            throw new ArgumentException($"{repeat} is named twice, so its rows would count twice.");
        }

        var files = inputs.ToDictionary(path => path, path => InputFinder.FilesOf(path).Select(FileStamp.Of).ToArray());
        string key = ScreenWork.Hash(ScreenPlan.ThisBuild, files, table);
        ListedRows? known = ScreenWork.ListingOf(folder, key).TryRead<ListedRows>(0);
        ListedRows listed = known ?? new ListedRows(TableListing.OfFiles(inputs, table, workers.Cancellation));
        double bytes = listed.Table.Files.Sum(file => file.Pieces.Sum());
        Cut[] cuts = listed.Table.Divide(shards ?? Sharding.DefaultCount(bytes / TableBytesASecond));
        var work = new ScreenWork(folder, Plan(key, cuts, files.Values.Sum(own => own.Length)) with { TableFiles = files });

        // Opening the table as a task would shows a mistaken column or sheet now, and not after a wait in the queue.
        new ShardTable(work, null, new TaskHost(workers, _ => { }), listed).Dispose();
        return new PlannedWork(work, known is null ? () => work.Listing.Write(0, listed) : () => { });
    }

    public PlannedWork OfImages(NucleiBatchOptions options)
    {
        CheckSmallTables();
        NucleiOptions detection = options.Detection with { NumberOfThreads = null };
        var found = FieldPlan.Make(
            inputs, detection with { NumberOfThreads = workers.Threads }, options.Recursive, workers.Cancellation);
        BatchItem[] items = BatchPlan.Make(found.Fields, inputs, options with { Previews = 0 });
        ChannelList? channels = detection.ChannelList;
        PlannedField[] fields = workers.Map(items.Length, index => Describe(items[index], channels));
        double[] sizes = Array.ConvertAll(found.Fields, NucleiBatch.BytesNeeded);
        int[] starts = Sharding.Divide(
            Array.ConvertAll(sizes, size => (long)size + 1), shards ?? Sharding.DefaultCount(fields.Length / FieldsASecond));
        string key = ScreenWork.Hash(ScreenPlan.ThisBuild, fields, detection, table, found.Warnings);
        int files = fields.SelectMany(field => field.Files).DistinctBy(file => file.Path).Count();
        var work = new ScreenWork(folder, Plan(key, Array.ConvertAll(starts, start => new Cut(0, start)), files) with
        {
            Nuclei = detection,
            FieldsAtOnce = (int)Math.Clamp(NucleiBatch.SharedBytes / Math.Max(1, sizes.Max()), 1, int.MaxValue),
            Warnings = found.Warnings,
        });
        return new PlannedWork(work, () =>
        {
            foreach (int shard in Enumerable.Range(0, work.Plan.Shards).Except(work.Fields.Finished()))
            {
                work.Fields.Write(shard, fields[starts[shard]..starts[shard + 1]]);
            }
        });
    }

    private static PlannedField Describe(BatchItem item, ChannelList? channels)
    {
        FileStamp[] files = [.. item.Field.Files.Concat(OtherFiles(item.Field, channels)).Select(FileStamp.Of)];
        return new PlannedField(item, files, item.Field.Size.Voxels > 0 && files.All(file => file.Bytes >= 0));
    }

    /// <summary>The files that a field's own refer to. Few fields have any, so few are opened a second time.</summary>
    private static string[] OtherFiles(Field field, ChannelList? channels)
    {
        if (!field.IsSpread)
        {
            return [];
        }

        try
        {
            using ImageFile file = field.Open(channels);
            return [.. file.OtherFiles];
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            // It fails again when it is measured, and is listed then.
            return [];
        }
    }

    /// <summary>They are first used once every field has been measured.</summary>
    private void CheckSmallTables()
    {
        IO.Workflows.NamesFile.Read(fit.NamesFile, new(), workers.Cancellation);
        if (fit.Experiment.SampleSheet is { } sheet)
        {
            TextTable.Read(sheet, new(), workers.Cancellation);
        }
    }

    private ScreenPlan Plan(string key, Cut[] cuts, int files) => new()
    {
        Inputs = inputs,
        InputKey = key,
        Files = files,
        Cuts = cuts,
        Table = table,
        Fit = fit with { Trainer = fit.Trainer with { Seed = fit.Trainer.Seed ?? 0, NumberOfThreads = null } },
        Sheet = fit.Experiment.SampleSheet is { } sheet ? FileStamp.Of(sheet) : null,
        Names = fit.NamesFile is { } names ? FileStamp.Of(names) : null,
    };
}

using System.Collections.Concurrent;
using Salr.ML.Imaging.Batches;
using Salr.ML.Imaging.Files;
using Salr.ML.Imaging.Plates;
using Salr.ML.Imaging.Quality;
using Salr.ML.Imaging.Tables;

namespace Salr.ML.Imaging;

/// <summary>
/// Finds the nuclei of many files, in parallel and in bounded memory. A bad file costs no other file its result.
/// </summary>
public static class NucleiBatch
{
    private const int PreviewSide = 1024;

    // Files that are worked on side by side may take this much between them. A file over its share runs alone.
    internal const long SharedBytes = 2L << 30;
    private const int WorkingBytesPerVoxel = 48;

    /// <summary>Runs a batch. Each series and time point of a file is an image of its own.</summary>
    /// <param name="paths">Image files, and folders whose TIFF, PNG and JPEG files are taken in order of name.</param>
    /// <param name="options">The options; the defaults when null.</param>
    /// <param name="progress">Is told of each finished file.</param>
    /// <param name="cancellationToken">Stops the work. The checkpoints of finished files stay.</param>
    public static NucleiBatchResult Run(
        IEnumerable<string> paths,
        NucleiBatchOptions? options = null,
        IProgress<NucleiProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(paths);
        options ??= new NucleiBatchOptions();
        options.Validate();
        string[] given = [.. paths];
        FieldPlan plan = FieldPlan.Make(given, options.Detection, options.Recursive, cancellationToken);
        BatchItem[] items = BatchPlan.Make(plan.Fields, given, options);
        if (options.CheckpointFolder is not null)
        {
            Directory.CreateDirectory(options.CheckpointFolder);
        }

        var results = new NucleiFileResult[items.Length];
        var reporting = new Lock();
        int done = 0;
        int threads = options.Detection.Threads;
        progress?.Report(new NucleiProgress(0, items.Length));
        ILookup<bool, int> byWeight = Enumerable.Range(0, items.Length)
            .ToLookup(i => BytesNeeded(items[i].Field) > SharedBytes / threads);
        int[] light = [.. byWeight[false]];
        Parallel.ForEach(
            Partitioner.Create(light, EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellationToken },
            i => Finish(i, Math.Max(1, threads / light.Length)));
        foreach (int i in byWeight[true])
        {
            Finish(i, threads);
        }

        results = Doubts.AmongOthers(results);
        PreviewDoubtful(results, items, options, cancellationToken);
        return new NucleiBatchResult(results, options) { Warnings = plan.Warnings };

        void Finish(int i, int ownThreads)
        {
            results[i] = Attempt(
                items[i], options with { Detection = options.Detection with { NumberOfThreads = ownThreads } },
                cancellationToken);
            lock (reporting)
            {
                progress?.Report(new NucleiProgress(++done, items.Length));
            }
        }
    }

    /// <summary>
    /// Names the fields that <see cref="Run"/> would measure, in its order, reading only headers. Any of the names can be
    /// given to <see cref="Run"/> or to a pipeline, in any process, with the same options.
    /// </summary>
    /// <param name="paths">Image files and folders.</param>
    /// <param name="options">The options; the defaults when null.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static IReadOnlyList<string> ListFields(
        IEnumerable<string> paths, NucleiBatchOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(paths);
        options ??= new NucleiBatchOptions();
        options.Validate();

        // A file's plain name would stand for all its series.
        return [.. FieldPlan.Make([.. paths], options.Detection, options.Recursive, cancellationToken).Fields
            .Select(field => field.Series == 0 ? $"{field.Path}#1" : field.Name)];
    }

    /// <summary>
    /// Where a job that writes a table keeps its checkpoints: beside it, in TABLE.resume. Null for a lone field, which has
    /// nothing to resume.
    /// </summary>
    /// <param name="table">The table.</param>
    /// <param name="paths">Image files and folders.</param>
    /// <param name="options">The options; the defaults when null.</param>
    public static string? CheckpointFolderFor(string table, IReadOnlyList<string> paths, NucleiBatchOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(table);
        ArgumentNullException.ThrowIfNull(paths);
        bool isLone = paths is [string only] && !Directory.Exists(only) && ListFields(paths, options).Count == 1;
        return isLone ? null : $"{table}.resume";
    }

    /// <summary>
    /// Which fields are the most doubtful is known only at the end, and pictures of all would not fit in memory.
    /// </summary>
    private static void PreviewDoubtful(
        NucleiFileResult[] results, BatchItem[] items, NucleiBatchOptions options, CancellationToken cancellationToken)
    {
        int[] doubtful = [.. Enumerable.Range(0, results.Length).Where(i => results[i].Quality?.Doubt >= 1)
            .OrderByDescending(i => results[i].Quality?.Doubt).Take(options.Previews)];
        foreach (int i in doubtful.Where(i => results[i].Preview.IsEmpty))
        {
            var item = new BatchItem(items[i].Field, LabelsPath: null, OverlayPath: null, WantsPreview: true);
            NucleiFileResult again = Attempt(item, options with { CheckpointFolder = null }, cancellationToken);
            results[i] = new NucleiFileResult(results[i]) { Preview = again.Preview };
        }
    }

    internal static double BytesNeeded(Field field) =>
        (double)field.Size.Voxels * (WorkingBytesPerVoxel + (sizeof(float) * field.Size.Channels));

    private static NucleiFileResult Attempt(BatchItem item, NucleiBatchOptions options, CancellationToken cancellationToken)
    {
        try
        {
            using ImageFile file = item.Field.Open(options.Detection.ChannelList);
            if (options.CheckpointFolder is null)
            {
                return Process(file, item, options.Detection, cancellationToken);
            }

            var checkpoint = new Checkpoint(options.CheckpointFolder, item, file.OtherFiles, options.Detection);
            return (options.Resume ? checkpoint.TryResume() : null) ?? checkpoint.Save(
                Process(file, item, options.Detection, cancellationToken));
        }
        catch (Exception error) when (!cancellationToken.IsCancellationRequested)
        {
            // Whatever one file provokes, the others' results are worth more than a crash.
            return Failed(item, error);
        }
    }

    /// <summary>The result of a field that could not be measured.</summary>
    internal static NucleiFileResult Failed(BatchItem item, Exception error)
    {
        Exception cause = error.GetBaseException();
        string message = cause switch
        {
            OutOfMemoryException => $"{item.Path} is too large for this machine's memory. Cut it into tiles.",
            _ when cause.Message.StartsWith(item.Path, StringComparison.Ordinal) => cause.Message,
            _ when IsAboutTheFile(cause) => $"{item.Path}: {cause.Message}",
            _ => $"{item.Path}: an unexpected {cause.GetType().Name}: {cause.Message}",
        };
        return new NucleiFileResult(item.Path) { Error = message };
    }

    private static bool IsAboutTheFile(Exception error) =>
        error is InvalidDataException or IOException or UnauthorizedAccessException;

    internal static NucleiFileResult Process(
        ImageFile file,
        BatchItem item,
        NucleiOptions options,
        CancellationToken cancellationToken)
    {
        NucleiResult Detect(int frame) => NucleiDetector.Detect(file.Read(frame), options, cancellationToken);

        NucleiResult first = Detect(0);
        (FieldQuality Quality, IReadOnlyList<string> Warnings) worst = (first.Quality, first.Warnings);
        List<NucleusRow> rows = [];
        int frames = file.Header.Frames;

        // A series' pages must be of one type, which is chosen before the later counts are known.
        bool needsThirtyTwoBits = frames > 1 ? file.Header.Extent.Count > ushort.MaxValue : first.NeedsThirtyTwoBits;
        using AtomicFile? labels = item.LabelsPath is null ? null : new AtomicFile(item.LabelsPath);
        using (TiffWriter? writer = labels is null
            ? null
            : new TiffWriter(labels.Stream, first.LabelHeader with { Frames = frames }))
        {
            for (int frame = 0; frame < frames; frame++)
            {
                NucleiResult result = frame == 0 ? first : Detect(frame);
                worst = result.Quality.Doubt > worst.Quality.Doubt ? (result.Quality, result.Warnings) : worst;
                rows.AddRange(result.Rows(item.Path, frame + 1));
                writer?.WriteLabels(result.Labels.Span, needsThirtyTwoBits);
            }
        }

        if (item.OverlayPath is not null)
        {
            first.SaveOverlay(item.OverlayPath);
        }

        labels?.Commit();
        return new NucleiFileResult(item.Path)
        {
            Count = rows.Count,
            Rows = rows,
            Layout = first.Layout,
            Warnings = worst.Warnings,
            Quality = worst.Quality,
            Preview = item.WantsPreview ? first.DrawOverlay(PreviewSide) : null,
        };
    }
}

using Microsoft.ML;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Batches;
using Salr.ML.Imaging.Quality;
using Salr.ML.Imaging.Tables;
using Salr.ML.Screens.Folders;
using Salr.ML.Screens.Inputs;

namespace Salr.ML.Screens.Stages;

/// <summary>A field to measure.</summary>
/// <param name="Item">The field, and the pictures to make of it.</param>
/// <param name="Files">Its files, as the planner saw them.</param>
/// <param name="WasReadable">Whether the planner found them all, and could read the header.</param>
internal sealed record PlannedField(BatchItem Item, FileStamp[] Files, bool WasReadable);

/// <summary>What became of a field.</summary>
/// <param name="Image">Its name.</param>
/// <param name="Checkpoint">The file of its nuclei, within the folder of checkpoints; null if it was skipped.</param>
/// <param name="Count">The number of its nuclei.</param>
/// <param name="Error">Why it was skipped.</param>
/// <param name="Warnings">What had to be assumed about it, and why its nuclei are doubtful.</param>
/// <param name="Quality">How far they can be trusted.</param>
internal sealed record MeasuredField(
    string Image, string? Checkpoint, int Count, string? Error, IReadOnlyList<string> Warnings, FieldQuality? Quality)
{
    public static MeasuredField Of(NucleiFileResult result, string? checkpoint) =>
        new(result.Path, checkpoint, result.Count, result.Error, result.Warnings, result.Quality);

    /// <summary>The result, less its rows.</summary>
    public NucleiFileResult ToResult() => new(Image) { Count = Count, Error = Error, Warnings = Warnings, Quality = Quality };
}

/// <summary>One shard's fields, and what they have between them.</summary>
internal sealed record MeasuredShard(MeasuredField[] Fields, TableLayout Layout);

/// <summary>A screen's rows as one table: the user's own, or the nuclei of all the fields.</summary>
/// <param name="Table">The files and their columns.</param>
/// <param name="Layout">What the fields have between them, if the rows are nuclei.</param>
internal sealed record ListedRows(TableListing Table, TableLayout Layout = default);

/// <summary>Reads the nuclei that a screen has measured. It holds one shard's list of fields at a time.</summary>
internal sealed class MeasuredFields(ScreenWork work)
{
    private readonly int[] _starts = Array.ConvertAll(work.Plan.Cuts, cut => cut.Block);
    private (int Shard, MeasuredField[] Fields) _held = (-1, []);

    public IEnumerable<MeasuredShard> Shards => Enumerable.Range(0, work.Plan.Shards).Select(work.Measured.Read<MeasuredShard>);

    /// <summary>A row for each field.</summary>
    public static IDataView Table(NucleiFileResult[] fields) => new NucleiBatchResult(fields, new NucleiBatchOptions()).Fields;

    /// <summary>Every field without its rows, judged among all the others as a batch's fields are.</summary>
    public NucleiFileResult[] Judged() =>
        Doubts.AmongOthers([.. Shards.SelectMany(shard => shard.Fields).Select(field => field.ToResult())]);

    public NucleiFile AsTable(TableLayout layout) => new("the table of nuclei", layout, _starts[^1], Nuclei);

    private NucleusRow[] Nuclei(int field)
    {
        int found = Array.BinarySearch(_starts, field);
        int shard = found >= 0 ? found : ~found - 1;
        _held = _held.Shard == shard ? _held : (shard, work.Measured.Read<MeasuredShard>(shard).Fields);
        MeasuredField own = _held.Fields[field - _starts[shard]];
        if (own.Checkpoint is null)
        {
            return [];
        }

        string path = Path.Combine(work.Folder.Checkpoints, own.Checkpoint);
        return new Checkpoint(path, own.Image).TryResume()?.Rows.ToArray()
            ?? throw work.Measured.Discard(shard, $"{path}, which held the nuclei of {own.Image}, is damaged or gone.");
    }
}

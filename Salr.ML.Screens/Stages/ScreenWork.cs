using Salr.ML.Fits.Rounds;
using Salr.ML.Rows;
using Salr.ML.Screens.Folders;

namespace Salr.ML.Screens.Stages;

/// <summary>
/// A plan in its folder, and where each step's results lie. Each key is a hash of the key before it and of what the step adds,
/// so a change undoes the first step that it touches and those after it, and no other.
/// </summary>
internal sealed class ScreenWork
{
    private readonly string _fitKey;

    public ScreenWork(ScreenFolder folder, ScreenPlan plan)
    {
        Folder = folder;
        Plan = plan;
        string shards = Hash(plan.InputKey, plan.Cuts);
        Fields = folder.StoreOf("fields", shards);
        Measured = folder.StoreOf("measure", shards);
        Listing = ListingOf(folder, plan.Nuclei is null ? plan.InputKey : shards);

        string survey =
            Hash(shards, plan.Sheet, plan.Fit.Experiment with { Control = null }, plan.Fit.Cofactor, plan.Fit.Compensate);
        Surveys = folder.StoreOf("survey", survey);
        Survey = folder.StoreOf("merge", survey);

        string batches = Hash(survey, plan.Fit.Trainer.Seed);
        Draws = folder.StoreOf("draw", survey);
        Batches = folder.StoreOf("align", batches);

        _fitKey = Hash(batches, plan.Fit.Trainer);
        string labels = Hash(_fitKey, plan.Names);
        Labels = folder.StoreOf("label", labels);
        Key = Hash(labels, plan.Fit.Experiment.Control);
        Gathered = folder.StoreOf("gather", Key);
    }

    public ScreenFolder Folder { get; }

    public ScreenPlan Plan { get; }

    /// <summary>A hash of all that the screen's results depend on.</summary>
    public string Key { get; }

    /// <summary>Each shard's fields, which the planner lists.</summary>
    public StepStore Fields { get; }

    public StepStore Measured { get; }

    public StepStore Listing { get; }

    public StepStore Surveys { get; }

    public StepStore Survey { get; }

    public StepStore Draws { get; }

    public StepStore Batches { get; }

    public StepStore Labels { get; }

    public StepStore Gathered { get; }

    public int Rounds => FitRound.MostPasses(Plan.Fit.Trainer);

    public bool HasBatches => Plan.Fit.Experiment.BatchColumn is not null;

    /// <summary>What a finished screen keeps for reruns. The summaries are large, and their fits stand for them.</summary>
    public IEnumerable<StepStore> Kept =>
    [
        Fields, Measured, Listing, Surveys, Survey, Draws, Batches, Labels, Gathered,
        .. Enumerable.Range(1, Rounds).Select(Fits),
    ];

    public static StepStore ListingOf(ScreenFolder folder, string key) => folder.StoreOf("list", key);

    public static string Hash(params object?[] parts) => Packed.Digest(parts);

    /// <summary>The work that a folder's latest run planned, which must be the one that a task was started for.</summary>
    public static ScreenWork Open(ScreenFolder folder, string key)
    {
        using FileStream stream = File.OpenRead(folder.Plan);
        ScreenPlan plan = Packed.Read<ScreenPlan>(stream, folder.Plan);
        if (plan.Build != ScreenPlan.ThisBuild)
        {
            throw new IOException($"The screen in {folder.Root} was started by another build of Salr.ML than this task's.");
        }

        var work = new ScreenWork(folder, plan);
        return work.Key == key
            ? work
            : throw new IOException(
                $"{folder.Root} now belongs to a run with other inputs or options, so this task did nothing.");
    }

    public ScreenRecord Describe() => new(
        ScreenRecord.CurrentFormat,
        Finished: false,
        typeof(ScreenWork).Assembly.GetName().Version!.ToString(3),
        Array.ConvertAll(Plan.Inputs, Path.GetFullPath),
        Plan.Files,
        Plan.Shards,
        Key,
        new { Plan.Nuclei, Plan.Table, Plan.Fit });

    public StepStore Summaries(int round) => Folder.StoreOf($"summarise{round}", _fitKey);

    public StepStore Fits(int round) => Folder.StoreOf($"fit{round}", _fitKey);
}

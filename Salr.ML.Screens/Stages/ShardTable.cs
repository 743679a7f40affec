using Salr.ML.IO;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Formats.Parquet;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows;
using Salr.ML.IO.Workflows.Batches;
using Salr.ML.Screens.Folders;
using Salr.ML.Screens.Inputs;

namespace Salr.ML.Screens.Stages;

/// <summary>What the survey found of some rows.</summary>
/// <param name="Strata">Their strata, in the order of their first rows.</param>
/// <param name="Profile">Their candidate columns.</param>
/// <param name="FirstRows">For the whole table, the number of each shard's first row.</param>
internal sealed record Survey(Stratum[] Strata, FeatureProfile Profile, long[] FirstRows);

/// <summary>The corrections of a table's batches, and the warnings that finding them gave.</summary>
internal sealed record AlignedBatches(BatchFit Fit, string[] Warnings);

/// <summary>
/// A screen's table as a task sees it: with the columns, samples and batches of the whole, and the rows of one shard. It takes
/// the steps that <see cref="FitJob"/> does, with the results of its passes read from the folder.
/// </summary>
internal sealed class ShardTable : IDisposable
{
    private readonly ScreenWork _work;
    private readonly int? _shard;
    private readonly TaskHost _host;
    private SurveyedFit? _fit;
    private BatchFit? _batches;
    private TableView? _training;

    /// <param name="work">The screen.</param>
    /// <param name="shard">The shard, or null for a task that merges, which has every row and reads none.</param>
    /// <param name="host">The task's threads.</param>
    /// <param name="listed">The table, if it is not yet in the folder.</param>
    public ShardTable(ScreenWork work, int? shard, TaskHost host, ListedRows? listed = null)
    {
        _work = work;
        _shard = shard;
        _host = host;
        ScreenPlan plan = work.Plan;
        plan.Sheet?.RequireUnchanged();
        plan.Names?.RequireUnchanged();
        listed ??= work.Listing.Read<ListedRows>();
        (Cut from, Cut to) = shard is { } own ? (plan.Cuts[own], plan.Cuts[own + 1]) : (plan.Cuts[0], plan.Cuts[^1]);
        Table table = listed.Table.Open(from, to, plan.Table, warnings => plan.Nuclei is null
            ? (entry, columns) => OpenTable(entry, columns, warnings)
            : (_, _) => [new MeasuredFields(work).AsTable(listed.Layout)]);
        try
        {
            Setup = new FitSetup(table, plan.Fit, truth: null, host.Workers.Cancellation);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    public FitSetup Setup { get; }

    /// <summary>The number of the shard's first row in the whole table, once <see cref="Fit"/> has been asked for.</summary>
    public long FirstRow { get; private set; }

    public SurveyedFit Fit => _fit ??= Surveyed(_work.Survey.Read<Survey>());

    public TableView Training => _training ??= Fit.Training(Batches);

    private BatchFit Batches => _batches ??= ReadBatches();

    public SurveyedFit Surveyed(Survey survey)
    {
        var strata = new Strata(Setup.Table.View, Setup.Samples.Columns, survey.Strata);
        FirstRow = survey.FirstRows[_shard ?? 0];
        return new SurveyedFit(
            Setup, Setup.Samples.Read(strata), survey.Profile, new FeatureStream(Setup, strata, FirstRow, _host.OnBlock));
    }

    /// <summary>The fit after so many rounds.</summary>
    public SalrStagedFit After(int rounds) =>
        rounds == 0 ? new SalrStagedFit(Fit.TrainerOptions(Training)) : _work.Fits(rounds).Load(0, SalrStagedFit.Load);

    /// <summary>The rows with the finished model.</summary>
    public ClusteredTable Label() => Fit.Label(After(_work.Rounds).Model!, Batches, Training, threads: 1);

    public void Dispose() => Setup.Table.Dispose();

    private TableFile[] OpenTable(FileEntry entry, ColumnInfo[] columns, WarningList warnings)
    {
        FileStamp[] stamps = _work.Plan.TableFiles[entry.Path];
        if (entry.Members is { } members)
        {
            return [new ParquetFolder(entry.Path, columns, members, OpenMember)];
        }

        Array.ForEach(stamps, file => file.RequireUnchanged());
        return FileOpener.Open(entry.Path, _work.Plan.Table, warnings, _host.Workers.Cancellation);

        ParquetFile OpenMember(string path)
        {
            string full = Path.GetFullPath(path);
            Array.Find(stamps, file => file.Path == full)?.RequireUnchanged();
            return ParquetFolder.Open(path, warnings, _host.Workers.Cancellation);
        }
    }

    private BatchFit ReadBatches()
    {
        if (!_work.HasBatches)
        {
            return new BatchFit([], [], null);
        }

        AlignedBatches aligned = _work.Batches.Read<AlignedBatches>();
        Array.ForEach(aligned.Warnings, Setup.Warnings.Add);
        return aligned.Fit;
    }
}

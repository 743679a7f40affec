using Salr.ML.Fits.Rounds;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Workflows.Batches;

namespace Salr.ML.Screens.Stages;

/// <summary>
/// From rows to a model. Only the tasks of a shard read rows; those that merge and fit read what the shards gave.
/// </summary>
internal sealed class FitStage(ScreenWork work)
{
    private IEnumerable<int> Shards => Enumerable.Range(0, work.Plan.Shards);

    public void DrawBatches(int shard, TaskHost host)
    {
        using var table = new ShardTable(work, shard, host);
        work.Draws.Write(shard, table.Fit.DrawBatches(new BatchJob(table.Fit.Experiment, host.Workers.Single, null, new())));
    }

    public void AlignBatches(TaskHost host)
    {
        using var table = new ShardTable(work, null, host);
        BatchDraw[] draws = Shards.Select(work.Draws.Read<BatchDraw[]>)
            .Aggregate((merged, shard) => [.. merged.Zip(shard, (own, more) => own.Merge(more))]);
        var warnings = new WarningList();
        BatchFit fit = table.Fit.AlignBatches(new BatchJob(table.Fit.Experiment, host.Workers, null, warnings), draws);
        work.Batches.Write(0, new AlignedBatches(fit, warnings.ToArray()));
    }

    public void Summarise(int round, int shard, TaskHost host)
    {
        using var table = new ShardTable(work, shard, host);
        SalrSummary summary = table.After(round - 1).Summarize(table.Training, table.FirstRow, host.Workers);
        work.Summaries(round).Save(shard, summary.Save);
    }

    public void Fit(int round, TaskHost host)
    {
        using var table = new ShardTable(work, null, host);
        var summary = SalrSummary.Merge(Shards.Select(shard =>
        {
            host.OnBlock(0);
            return work.Summaries(round).Load(shard, SalrSummary.Load);
        }));
        work.Fits(round).Save(0, table.After(round - 1).Fit(summary, new FitHost(host.Workers, null)).Save);
    }
}

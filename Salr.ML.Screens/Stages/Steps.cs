using Salr.ML.Screens.Folders;

namespace Salr.ML.Screens.Stages;

/// <summary>A screen from start to end. Each step over the shards is followed by one task that merges what they gave.</summary>
internal static class Steps
{
    public static Step[] Of(ScreenWork work) => [.. List(work)];

    private static IEnumerable<Step> List(ScreenWork work)
    {
        Step Sharded(string name, StepStore store, Action<int, TaskHost> run) => new(name, work.Plan.Shards, store, run);
        Step Single(string name, StepStore store, Action<TaskHost> run) => new(name, 1, store, (_, host) => run(host));

        if (work.Plan.Nuclei is not null)
        {
            var measuring = new MeasureStage(work);
            yield return Sharded("measure", work.Measured, measuring.Measure) with
            {
                MostAtOnce = work.Plan.FieldsAtOnce,
                IsIntact = measuring.HasFiles,
            };
            yield return Single("list", work.Listing, _ => measuring.List());
        }

        var surveying = new SurveyStage(work);
        yield return Sharded("survey", work.Surveys, surveying.Survey);
        yield return Single("merge", work.Survey, surveying.Merge);

        var fitting = new FitStage(work);
        if (work.HasBatches)
        {
            yield return Sharded("draw", work.Draws, fitting.DrawBatches);
            yield return Single("align", work.Batches, fitting.AlignBatches);
        }

        foreach (int round in Enumerable.Range(1, work.Rounds))
        {
            Step summarising = Sharded(
                $"summarise{round}", work.Summaries(round), (shard, host) => fitting.Summarise(round, shard, host));
            yield return summarising with { MergedInto = work.Fits(round) };
            yield return Single($"fit{round}", work.Fits(round), host => fitting.Fit(round, host));
        }

        var labelling = new LabelStage(work);
        var gathering = new GatherStage(work);
        yield return Sharded("label", work.Labels, labelling.Label) with { IsIntact = labelling.HasRows };
        yield return Single("gather", work.Gathered, gathering.Gather) with { IsIntact = _ => gathering.HasResults() };
    }
}

using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows;
using Salr.ML.Screens.Inputs;

namespace Salr.ML.Screens.Stages;

/// <summary>Finds the samples, the columns that are constant or often missing, and how many rows each shard has.</summary>
internal sealed class SurveyStage(ScreenWork work)
{
    public void Survey(int shard, TaskHost host)
    {
        using var table = new ShardTable(work, shard, host);
        FitSetup setup = table.Setup;
        var strata = Strata.Survey(setup.Table.View, setup.Samples.Columns, host.Workers.Single, _ => host.OnBlock(0));
        var profile = FeatureProfile.Empty(strata.All.Length, setup.Candidates.Length);
        using var features = new FeatureStream(setup, strata, firstRow: 0, host.OnBlock);
        using NumberBlock rows = features.OpenNumbers();
        for (int block = 0; rows.Load(block); block++)
        {
            profile.Add(features, rows.AllRows);
        }

        work.Surveys.Write(shard, new Survey(strata.All, profile, []));
    }

    public void Merge(TaskHost host)
    {
        using var table = new ShardTable(work, null, host);
        FitSetup setup = table.Setup;
        IEnumerable<Survey> shards = Enumerable.Range(0, work.Plan.Shards).Select(work.Surveys.Read<Survey>);
        var strata = new Strata(setup.Table.View, setup.Samples.Columns, shards.SelectMany(shard => shard.Strata));
        var profile = FeatureProfile.Empty(strata.All.Length, setup.Candidates.Length);
        List<long> firstRows = [0];
        foreach (Survey shard in shards)
        {
            host.OnBlock(0);
            profile.Add(shard.Profile, Array.ConvertAll(shard.Strata, strata.NumberOf));
            firstRows.Add(firstRows[^1] + shard.Profile.CountRows());
        }

        // A sheet that does not fit the rows should fail this one task, and not every task of the next step.
        var whole = new Survey(strata.All, profile, [.. firstRows]);
        table.Surveyed(whole);
        work.Survey.Write(0, whole);
    }
}

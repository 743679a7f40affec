using System.Runtime.CompilerServices;
using Salr.ML.Rows;
using Salr.ML.Search;
using Salr.ML.Wells;

namespace Salr.ML.Fits.Rounds;

/// <summary>The pass in which the published method bins every row, and not just a sample.</summary>
/// <param name="Options">The fit's options.</param>
/// <param name="Pilot">What the first pass learned.</param>
/// <param name="Sample">What the second drew.</param>
/// <param name="Scales">The columns that are binned.</param>
/// <param name="Frame">The bins.</param>
/// <param name="TotalWeight">About the weight of all the rows.</param>
internal sealed record BinRound(
    SalrOptions Options, Pilot Pilot, RowSample Sample, ColumnScale[] Scales, GridFrame Frame, double TotalWeight)
    : FitRound(Options)
{
    /// <summary>Null unless the particles will move in a grid of the table's own columns.</summary>
    public static BinRound? IfNeeded(Pilot pilot, RowSample sample, SalrOptions options, FitHost host)
    {
        if (!FitMethod.Of(options).BinsAllRows || options.Search.Levels != 1)
        {
            return null;
        }

        var space = WorkingSpace.Plain(pilot.Summarize(sample, options, host.Workers), options, host.Workers);
        return space.Map.Directions is null && space.Points.Dimensions <= options.Search.Dimensions
            && WellBuilder.PaperFrame(space.Points, options, pilot.Usable) is { } frame
            ? new BinRound(options, pilot, sample, space.Map.Scales, frame, space.Sample.Weights.Sum())
            : null;
    }

    public override Gathered Gather(RowPass pass)
    {
        int capacity = RowBlock.CapacityFor(pass.Source.FeatureNames.Count);
        var counter = new BinCounter(Frame, 1, Options.Well.MemoryLimitMegabytes);
        pass.Run("Binning rows", () => new PointSet(Frame.Dimensions, capacity), (points, block) =>
        {
            block.Standardize(Scales, points);
            WriteShares(block, points.Weights);
            counter.Add(points);
        });
        return new Gathered(Pilot.FeatureNames) { Bins = counter.ToCounts() };
    }

    public override FitRound Next(Gathered all, FitHost host) =>
        Pilot.Fit(Sample, all.Bins!.ToGrid(Frame, Options.Well.MemoryLimitMegabytes, host.Workers), Options, host);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteShares(RowBlock block, Span<float> shares)
    {
        shares[block.Count..].Clear();
        double perWeight = 1 / TotalWeight;
        for (int row = 0; row < block.Count; row++)
        {
            shares[row] = block.IsUsable(row) ? (float)(block.Weights[row] * perWeight) : 0;
        }
    }
}

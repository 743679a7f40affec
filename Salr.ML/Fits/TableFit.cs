using Salr.ML.Fits.Rounds;
using Salr.ML.Rows;

namespace Salr.ML.Fits;

/// <summary>One fit in one process, from rows to a model: each <see cref="FitRound"/> in turn, over the whole table.</summary>
internal sealed class TableFit(
    IRowSource source, SalrOptions options, IProgress<SalrProgress>? progress, CancellationToken cancellation)
{
    public SalrModel Run()
    {
        var host = new FitHost(Workers.Of(options.NumberOfThreads, cancellation), progress);
        var pass = new RowPass(source, host.Workers, progress);
        FitRound round = FitRound.First(options);
        while (round is not FinishedFit)
        {
            round = round.Next(round.Gather(pass), host);
        }

        return ((FinishedFit)round).ToModel();
    }
}

using System.Runtime.ExceptionServices;
using Microsoft.ML;

namespace Salr.ML.IO.Tables;

/// <summary>One parallel pass over a table.</summary>
internal static class Passes
{
    /// <summary>What to do at each block: stop if asked to, and report, one thread at a time.</summary>
    public static Action<double> Reporter(string stage, IProgress<SalrProgress>? progress, CancellationToken cancellation)
    {
        var gate = new Lock();
        return fraction =>
        {
            cancellation.ThrowIfCancellationRequested();
            lock (gate)
            {
                progress?.Report(new SalrProgress(stage, fraction));
            }
        };
    }

    /// <summary>Drains each cursor on a thread. If several fail, the error thrown is that of the earliest row.</summary>
    public static void Run<TCursor>(
        Func<Action<double>, TCursor[]> open, Workers workers, Action<double> onBlock, Action<TCursor> drain)
        where TCursor : DataViewRowCursor
    {
        var failures = new SortedList<long, Exception>();
        using var current = new ThreadLocal<TCursor>();
        TCursor[] cursors = open(OnBlock);
        workers.For(cursors.Length, lane =>
        {
            using TCursor cursor = current.Value = cursors[lane];
            try
            {
                drain(cursor);
            }
            catch (Exception error) when (error is InvalidDataException or OperationCanceledException)
            {
                lock (failures)
                {
                    failures.TryAdd(cursor.Batch, error);
                }
            }
        });
        if (failures.Count > 0)
        {
            ExceptionDispatchInfo.Throw(failures.GetValueAtIndex(0));
        }

        void OnBlock(double fraction)
        {
            lock (failures)
            {
                // Lanes behind a failure go on as far as it, in case they meet an earlier one.
                if (failures.Count > 0 && current.Value!.Batch > failures.GetKeyAtIndex(0))
                {
                    throw new OperationCanceledException();
                }
            }

            onBlock(fraction);
        }
    }
}

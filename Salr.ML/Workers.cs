using System.Runtime.ExceptionServices;

namespace Salr.ML;

/// <summary>The threads that a job may use, and the token that stops it.</summary>
internal readonly record struct Workers(int Threads, CancellationToken Cancellation)
{
    public static Workers Of(int? threads, CancellationToken cancellation = default) =>
        new(threads ?? Environment.ProcessorCount, cancellation);

    /// <summary>The same job's token, for work that already runs on a thread of its own.</summary>
    public Workers Single => this with { Threads = 1 };

    /// <summary>Runs the pieces in parallel. A failure comes out as itself, not wrapped.</summary>
    public void For(int count, Action<int> piece)
    {
        if (Threads == 1 || count == 1)
        {
            for (int index = 0; index < count; index++)
            {
                Cancellation.ThrowIfCancellationRequested();
                piece(index);
            }

            return;
        }

        try
        {
            Parallel.For(
                0,
                count,
                new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = Cancellation },
                piece);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    /// <summary>Runs the pieces in parallel, and gives their results in order.</summary>
    public T[] Map<T>(int count, Func<int, T> piece)
    {
        var results = new T[count];
        For(count, index => results[index] = piece(index));
        return results;
    }
}

namespace Salr.ML.Rows;

/// <summary>
/// Passes over a table on all threads. Which thread gets which block varies, so whatever a pass gathers must not
/// depend on order.
/// </summary>
internal sealed class RowPass(IRowSource source, Workers workers, IProgress<SalrProgress>? progress)
{
    private const long RowsBetweenReports = 1 << 17;

    private readonly Lock _reporting = new();
    private long? _total = source.Count;

    public IRowSource Source => source;

    /// <summary>Gives every block to <paramref name="take"/>, with the state of the thread that holds it.</summary>
    public TState[] Run<TState>(string stage, Func<TState> createState, Action<TState, RowBlock> take)
    {
        Report(stage, 0);
        IRowReader[] readers = source.Open(workers.Threads);
        var pass = new Pass(stage, this, workers.Cancellation);
        try
        {
            // ML.NET's cursors of one set can wait on each other, so each needs a thread of its own. Threads that
            // share a lone reader take turns at it, and work on their blocks meanwhile.
            Task<TState>[] tasks = [.. Enumerable.Range(0, Math.Max(workers.Threads, readers.Length)).Select(thread =>
                Task.Factory.StartNew(
                    () => pass.Drain(readers[thread % readers.Length], createState, take),
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default))];
            TState[] states = Task.WhenAll(tasks).GetAwaiter().GetResult();
            _total = pass.Rows;
            return states;
        }
        finally
        {
            Array.ForEach(readers, reader => reader.Dispose());
        }
    }

    private void Report(string stage, long rows)
    {
        lock (_reporting)
        {
            progress?.Report(new SalrProgress(stage, _total > 0 ? Math.Min(1, (double)rows / _total.Value) : 0));
        }
    }

    private sealed class Pass(string stage, RowPass owner, CancellationToken cancellation)
    {
        private long _rows;
        private volatile bool _failed;

        public long Rows => _rows;

        public TState Drain<TState>(IRowReader reader, Func<TState> createState, Action<TState, RowBlock> take)
        {
            try
            {
                TState state = createState();
                var block = new RowBlock(owner.Source.FeatureNames.Count);
                while (!_failed && Read(reader, block))
                {
                    block.Seal();
                    take(state, block);
                    long rows = Interlocked.Add(ref _rows, block.Count);
                    if (rows % RowsBetweenReports < block.Count)
                    {
                        owner.Report(stage, rows);
                    }
                }

                return state;
            }
            catch
            {
                _failed = true;
                throw;
            }
        }

        private bool Read(IRowReader reader, RowBlock block)
        {
            cancellation.ThrowIfCancellationRequested();
            lock (reader)
            {
                return reader.Read(block);
            }
        }
    }
}

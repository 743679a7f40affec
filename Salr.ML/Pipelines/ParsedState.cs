namespace Salr.ML.Pipelines;

/// <summary>
/// Parses the text of <see cref="StateCarrier"/> once, and keeps it for the rows that come without it. Thread-safe.
/// </summary>
internal sealed class ParsedState<T>(Func<string, T> parse)
{
    private volatile Entry? _last;

    public T Of(ReadOnlyMemory<char> state)
    {
        Entry? last = _last;

        // Memories are equal when they are the same piece of the same string, which costs nothing to check.
        if (last is null || !(state.IsEmpty || last.State.Equals(state)))
        {
            last = new Entry(state, parse(state.ToString()));
            _last = last;
        }

        return last.Value;
    }

    private sealed record Entry(ReadOnlyMemory<char> State, T Value);
}

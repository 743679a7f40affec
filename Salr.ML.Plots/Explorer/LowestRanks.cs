namespace Salr.ML.Plots.Explorer;

/// <summary>
/// Keeps the items of lowest rank. Where ranks are hashes that is a uniform sample, whatever the order in which they came, and
/// two such samples merge into the one that all their items would have given.
/// </summary>
internal sealed class LowestRanks<T>(int capacity)
{
    private readonly PriorityQueue<T, ulong> _highestFirst = new();

    public IEnumerable<(T Item, ulong Rank)> Items =>
        _highestFirst.UnorderedItems.Select(entry => (entry.Element, Rank: ~entry.Priority)).OrderBy(entry => entry.Rank);

    public int Count => _highestFirst.Count;

    public bool Wants(ulong rank) =>
        _highestFirst.Count < capacity || (_highestFirst.TryPeek(out _, out ulong highest) && rank < ~highest);

    public void Offer(T item, ulong rank)
    {
        if (_highestFirst.Count < capacity)
        {
            _highestFirst.Enqueue(item, ~rank);
        }
        else
        {
            _highestFirst.EnqueueDequeue(item, ~rank);
        }
    }
}

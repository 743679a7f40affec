namespace Salr.ML.Imaging;

/// <summary>Union-find in which a set's root is its lowest member.</summary>
internal readonly struct DisjointSets(int count)
{
    private readonly int[] _parents = [.. Enumerable.Range(0, count)];

    public int Find(int item)
    {
        while (_parents[item] != item)
        {
            item = _parents[item] = _parents[_parents[item]];
        }

        return item;
    }

    public void Join(int first, int second)
    {
        int a = Find(first);
        int b = Find(second);
        _parents[Math.Max(a, b)] = Math.Min(a, b);
    }

    /// <summary>Each item's set, numbered from 0 in the order of the sets' lowest members.</summary>
    public int[] Number(out int sets)
    {
        var numbers = new int[_parents.Length];
        sets = 0;
        for (int item = 0; item < numbers.Length; item++)
        {
            numbers[item] = _parents[item] == item ? sets++ : numbers[_parents[item]];
        }

        return numbers;
    }
}

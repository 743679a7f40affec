namespace Salr.ML.Imaging.Filters;

/// <summary>
/// Reuses the large arrays of one tile's filters for the next tile on the same thread. Left to the collector, they would
/// pile up to gigabytes beside a large image. No array rented within a scope may be used after it ends.
/// </summary>
internal sealed class Scratch : IDisposable
{
    private const int MostSpareArrays = 256;

    // Held weakly, so that a thread that has finished with images holds no memory.
    [ThreadStatic]
    private static WeakReference<List<Array>>? t_spare;

    [ThreadStatic]
    private static Scratch? t_current;

    private readonly Scratch? _outer = t_current;
    private readonly List<Array> _spare;
    private readonly List<Array> _rented = [];

    /// <summary>Opens a scope on this thread.</summary>
    public Scratch()
    {
        _spare = t_spare is not null && t_spare.TryGetTarget(out List<Array>? spare) ? spare : [];
        t_spare = new WeakReference<List<Array>>(_spare);
        t_current = this;
    }

    /// <summary>An array of zeros. Outside a scope it is simply a new one.</summary>
    public static T[] Rent<T>(int length)
    {
        if (t_current is not { } scope)
        {
            return new T[length];
        }

        int index = scope._spare.FindLastIndex(spare => spare.Length == length && spare.GetType() == typeof(T[]));
        T[] array = index < 0 ? new T[length] : (T[])scope._spare[index];
        if (index >= 0)
        {
            scope._spare.RemoveAt(index);
            Array.Clear(array);
        }

        scope._rented.Add(array);
        return array;
    }

    public void Dispose()
    {
        _spare.AddRange(_rented);
        _spare.RemoveRange(0, Math.Max(0, _spare.Count - MostSpareArrays));
        t_current = _outer;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Plots.Explorer.Embedding;

/// <summary>
/// The few points nearest to a place among all those offered, the nearest first. It is for one thread to reuse.
/// </summary>
internal sealed class NearestList(int size)
{
    private readonly float[] _distances = new float[size];
    private readonly int[] _indices = new int[size];
    private float[] _offered = [];
    private int _count;

    public ReadOnlySpan<int> Indices => _indices.AsSpan(0, _count);

    public bool IsFull => _count == size;

    private float Bar => IsFull ? _distances[^1] : float.PositiveInfinity;

    public void Clear() => _count = 0;

    /// <param name="place">The place, which is the same since <see cref="Clear"/>.</param>
    /// <param name="points">Some points.</param>
    /// <param name="indices">What to call each of them; null for its index.</param>
    /// <param name="except">A point to pass over.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(ReadOnlySpan<float> place, PointSet points, int[]? indices = null, int except = -1)
    {
        int padded = Lanes.Pad(points.Count);
        _offered = _offered.Length < padded ? new float[padded] : _offered;
        Span<float> distances = _offered.AsSpan(0, padded);
        points.SquaredDistances(place, 0, distances);
        distances[points.Count..].Fill(float.PositiveInfinity);
        Span<Vector<float>> vectors = distances.AsVectors();
        for (int vector = 0; vector < vectors.Length; vector++)
        {
            uint nearer = Lanes.Bits(Vector.LessThan(vectors[vector], new Vector<float>(Bar)));
            for (; nearer != 0; nearer &= nearer - 1)
            {
                int point = (vector * Vector<float>.Count) + BitOperations.TrailingZeroCount(nearer);
                int index = indices?[point] ?? point;
                if (index != except && distances[point] < Bar)
                {
                    Insert(distances[point], index);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Insert(float distance, int index)
    {
        int at = IsFull ? size - 1 : _count++;
        for (; at > 0 && _distances[at - 1] > distance; at--)
        {
            _distances[at] = _distances[at - 1];
            _indices[at] = _indices[at - 1];
        }

        _distances[at] = distance;
        _indices[at] = index;
    }
}

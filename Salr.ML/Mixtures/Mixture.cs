using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Salr.ML.Mixtures;

/// <summary>A mixture that expectation-maximisation fits to a set of points, one component a seed.</summary>
internal sealed class Mixture
{
    /// <summary>The work is cut into this many parts at any thread count, so that sums are always taken in one order.</summary>
    private const int Parts = 8;

    /// <summary>A component with less than this share of every point in a block is left out of that block for a while.</summary>
    private const float NegligibleShare = 1e-3f;

    private const int RoundsBetweenFullSweeps = 5;

    private readonly PointSet _points;
    private readonly Workers _workers;
    private readonly int[][] _nearBlock;
    private int _round;

    /// <summary>Starts from the moments of each seed's points.</summary>
    public Mixture(PointSet points, IEnumerable<(int Seed, Moments Moments)> components, Workers workers)
    {
        _points = points;
        _workers = workers;
        _nearBlock = new int[(points.Count + PointBlock.Size - 1) / PointBlock.Size][];
        Reset(components);
    }

    private delegate void ShareReader(int start, PointBlock block, int component, ReadOnlySpan<float> shares);

    /// <summary>For each component, the number of the seed that it grew from.</summary>
    public int[] Seeds { get; private set; } = [];

    public Moments[] Moments { get; private set; } = [];

    public Component[] Components { get; private set; } = [];

    public int Count => Seeds.Length;

    public static Mixture FromLabels(PointSet points, int[] labels, int seeds, Workers workers) => new(
        points,
        PointSet.Members(labels, seeds).Index()
            .Where(part => part.Item.Length > 0)
            .Select(part => (part.Index, Mixtures.Moments.Of(points.Subset(part.Item)))),
        workers);

    /// <summary>Replaces the components.</summary>
    public void Reset(IEnumerable<(int Seed, Moments Moments)> components)
    {
        (int Seed, Moments Moments)[] kept = [.. components];
        _round = kept.Length == Count ? _round : 0;
        Seeds = Array.ConvertAll(kept, component => component.Seed);
        Moments = Array.ConvertAll(kept, component => component.Moments);
        Components = Array.ConvertAll(Moments, new Shrinkage(Moments).Fit);
    }

    /// <summary>Runs rounds of EM. A component left with fewer than <paramref name="fewestRows"/> is dropped.</summary>
    public void Improve(int rounds, double fewestRows)
    {
        for (int round = 0; round < rounds; round++)
        {
            Moments[] moments = Expect();
            double enough = Math.Min(fewestRows, moments.Max(component => component.Rows));
            Reset(Seeds.Zip(moments).Where(component => component.Second.Rows >= enough && component.Second.Weight > 0));
        }
    }

    /// <summary>Each component's share of each point.</summary>
    public float[][] Shares()
    {
        float[][] all = Array.ConvertAll(Seeds, _ => new float[_points.Weights.Length]);
        Sweep(full: true, _ => (start, _, component, shares) => shares.CopyTo(all[component].AsSpan(start)));
        return all;
    }

    /// <summary>Each point's likeliest component.</summary>
    public int[] Labels()
    {
        var labels = new int[_points.Weights.Length];
        var best = new float[labels.Length];
        Sweep(
            full: true,
            _ => (start, _, component, shares) => KeepBest(shares, component, best.AsSpan(start), labels.AsSpan(start)));
        return labels[.._points.Count];
    }

    /// <summary>The same components over other points.</summary>
    public Mixture Over(PointSet points, Workers workers) => new(points, Seeds.Zip(Moments), workers);

    /// <summary>The weighted sum of the logarithm of the density at the points, up to a constant.</summary>
    public double LogLikelihood() =>
        Sweep(full: true, _ => (_, _, _, _) => { }) - (_points.TotalWeight * Math.Log(
            Moments.Sum(component => component.Weight)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void KeepBest(ReadOnlySpan<float> shares, int component, Span<float> best, Span<int> labels)
    {
        for (int i = 0; i < shares.Length; i += Vector<float>.Count)
        {
            var share = new Vector<float>(shares[i..]);
            var leader = new Vector<float>(best[i..]);
            Vector.ConditionalSelect(
                Vector.GreaterThan(share, leader),
                new Vector<int>(component),
                new Vector<int>(labels[i..])).CopyTo(labels[i..]);
            Vector.MaxNative(share, leader).CopyTo(best[i..]);
        }
    }

    private Moments[] Expect()
    {
        var sums = new MomentSums?[Parts][];
        Sweep(_round++ % RoundsBetweenFullSweeps == 0, part =>
        {
            MomentSums?[] own = sums[part] = new MomentSums?[Count];
            return (_, block, component, shares) =>
                (own[component] ??= new MomentSums(Components[component].Mean)).Add(block, shares);
        });
        return [.. Components.Select((shape, component) =>
        {
            var total = new MomentSums(shape.Mean);
            foreach (MomentSums part in sums.Select(own => own?[component]).OfType<MomentSums>())
            {
                total.Add(part);
            }

            return total.ToMoments();
        })];
    }

    /// <summary>Finds the components' shares of each block, and hands on those that matter. Gives the log-likelihood.</summary>
    private double Sweep(bool full, Func<int, ShareReader> createReader)
    {
        int parts = Math.Clamp(_nearBlock.Length / 16, 1, Parts);
        int[] everyComponent = [.. Enumerable.Range(0, Count)];
        return _workers.Map(parts, part =>
        {
            ShareReader read = createReader(part);
            var block = new PointBlock(_points);
            float[] shares = System.Buffers.ArrayPool<float>.Shared.Rent(Count * PointBlock.Size);
            double logLikelihood = 0;
            for (int index = part; index < _nearBlock.Length; index += parts)
            {
                block.MoveTo(index * PointBlock.Size);
                int[] components = full ? everyComponent : _nearBlock[index];
                logLikelihood += FindShares(block, components, shares);
                int[] near = HandOn(index * PointBlock.Size, block, components, shares, read);
                _nearBlock[index] = full ? near : components;
            }

            System.Buffers.ArrayPool<float>.Shared.Return(shares);
            return logLikelihood;
        }).Sum();
    }

    private static int[] HandOn(int start, PointBlock block, int[] components, float[] shares, ShareReader read)
    {
        var near = new List<int>();
        for (int slot = 0; slot < components.Length; slot++)
        {
            ReadOnlySpan<float> own = shares.AsSpan(slot * PointBlock.Size, block.Length);
            if (TensorPrimitives.Max(own) > NegligibleShare)
            {
                near.Add(components[slot]);
                read(start, block, components[slot], own);
            }
        }

        return [.. near];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FindShares(PointBlock block, int[] components, float[] shares)
    {
        for (int slot = 0; slot < components.Length; slot++)
        {
            Components[components[slot]].LogDensities(block, shares.AsSpan(slot * PointBlock.Size, block.Length).AsVectors());
        }

        Span<Vector<float>> all = shares.AsSpan(0, components.Length * PointBlock.Size).AsVectors();
        ReadOnlySpan<Vector<float>> weights = block.Weights;
        int stride = PointBlock.Size / Vector<float>.Count;
        Vector<float> logLikelihood = Vector<float>.Zero;
        for (int i = 0; i < weights.Length; i++)
        {
            Vector<float> highest = all[i];
            for (int at = i + stride; at < all.Length; at += stride)
            {
                highest = Vector.MaxNative(highest, all[at]);
            }

            Vector<float> total = Vector<float>.Zero;
            for (int at = i; at < all.Length; at += stride)
            {
                all[at] = Lanes.Exp(Vector.MaxNative(all[at] - highest, new Vector<float>(-30f)));
                total += all[at];
            }

            Vector<float> perTotal = Vector<float>.One / total;
            for (int at = i; at < all.Length; at += stride)
            {
                all[at] *= perTotal;
            }

            logLikelihood += weights[i] * (highest + Lanes.Log(total));
        }

        return Vector.Sum(logLikelihood);
    }
}

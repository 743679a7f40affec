using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Mixtures;

/// <summary>The points in which one component has a share, in rising order, and those shares.</summary>
internal sealed record Shares(int[] Points, float[] Values);

/// <summary>
/// Finds each component's share of each point: the E step of EM. Most shares are next to nothing, so only the others are kept,
/// and a step costs about the same however many components there are.
/// </summary>
internal sealed class Memberships(PointSet points, Tails tails, Workers workers)
{
    /// <summary>A component is no candidate for a point where its density is this many nats below the best.</summary>
    private const float Reach = 6;

    /// <summary>A sweep hands its points to threads in runs of this many.</summary>
    private const int Run = 4096;

    private readonly float[] _byPoint = points.ByPoint();

    /// <summary>Tries every component on every point.</summary>
    public (Shares[] Shares, double LogLikelihood) Sweep(Component[] components)
    {
        Candidates[][] runs = workers.Map((points.Count + Run - 1) / Run, run => Sweep(components, run * Run));
        var all = new Shares[components.Length];
        for (int component = 0; component < all.Length; component++)
        {
            var whole = new Candidates();
            foreach (Candidates[] run in runs)
            {
                whole.Points.AddRange(run[component].Points);
                whole.Logs.AddRange(run[component].Logs);
            }

            all[component] = new Shares([.. whole.Points], [.. whole.Logs]);
        }

        return Normalize(all);
    }

    /// <summary>Tries each component again on the points that it has.</summary>
    public Shares[] Update(Component[] components, Shares[] members) => Normalize(
        workers.Map(components.Length, component => LogDensities(components[component], members[component].Points))).Shares;

    /// <summary>The moments of a component's shares of its points: the M step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Moments MomentsOf(Shares members, float[] origin)
    {
        var tile = new Tile(points.Dimensions);
        var sums = new MomentSums(origin);
        Span<int> chosen = stackalloc int[Tile.Size];
        Span<float> weights = stackalloc float[Tile.Size];
        Span<float> wholeWeights = stackalloc float[Tile.Size];
        for (int next = 0; next < members.Points.Length;)
        {
            int count = 0;
            for (; count < chosen.Length && next < members.Points.Length; next++)
            {
                chosen[count] = members.Points[next];
                wholeWeights[count] = points.Weights[chosen[count]];
                weights[count] = members.Values[next] * wholeWeights[count];
                count += members.Values[next] > 0.005f ? 1 : 0;
            }

            weights[count..].Clear();
            tile.Gather(_byPoint, chosen[..count]);
            sums.Add(tile, weights, wholeWeights);
        }

        return sums.ToMoments();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Candidates[] Sweep(Component[] components, int first)
    {
        Candidates[] found = Array.ConvertAll(components, _ => new Candidates());
        var tile = new Tile(points.Dimensions);
        var logs = new float[components.Length * Tile.Size];
        for (int start = first; start < Math.Min(points.Count, first + Run); start += Tile.Size)
        {
            tile.Load(points, start);
            for (int component = 0; component < components.Length; component++)
            {
                tile.LogDensities(components[component], tails, logs.AsSpan(component * Tile.Size));
            }

            for (int lane = 0; lane < Math.Min(Tile.Size, points.Count - start); lane += Vector<float>.Count)
            {
                KeepNearBest(logs, lane, start + lane, found);
            }
        }

        return found;
    }

    /// <summary>Makes each of one vector of points a candidate of the components within reach of its best.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void KeepNearBest(float[] logs, int lane, int firstPoint, Candidates[] found)
    {
        var least = new Vector<float>(float.MinValue);
        for (int at = lane; at < logs.Length; at += Tile.Size)
        {
            least = Vector.MaxNative(least, new Vector<float>(logs, at));
        }

        least -= new Vector<float>(Reach);
        uint real = (1u << Math.Min(Vector<float>.Count, points.Count - firstPoint)) - 1;
        for (int component = 0, at = lane; component < found.Length; component++, at += Tile.Size)
        {
            uint near = real & Lanes.Bits(Vector.GreaterThanOrEqual(new Vector<float>(logs, at), least));
            for (; near != 0; near &= near - 1)
            {
                int index = BitOperations.TrailingZeroCount(near);
                found[component].Points.Add(firstPoint + index);
                found[component].Logs.Add(logs[at + index]);
            }
        }
    }

    private Shares LogDensities(Component component, int[] chosen)
    {
        var tile = new Tile(points.Dimensions);
        var logs = new float[chosen.Length + Tile.Size];
        for (int start = 0; start < chosen.Length; start += Tile.Size)
        {
            tile.Gather(_byPoint, chosen.AsSpan(start));
            tile.LogDensities(component, tails, logs.AsSpan(start));
        }

        return new Shares(chosen, logs);
    }

    /// <summary>Turns logarithms of densities into shares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Shares[] Shares, double LogLikelihood) Normalize(Shares[] logs)
    {
        var highest = new float[points.Weights.Length];
        highest.AsSpan(0, points.Count).Fill(-1e30f);
        foreach ((int[] own, float[] values) in logs)
        {
            for (int i = 0; i < own.Length; i++)
            {
                highest[own[i]] = float.MaxNative(highest[own[i]], values[i]);
            }
        }

        var totals = new float[highest.Length];
        var shares = new Shares[logs.Length];
        for (int component = 0; component < logs.Length; component++)
        {
            shares[component] = OverHighest(logs[component], highest, totals);
        }

        foreach ((int[] own, float[] values) in shares)
        {
            for (int i = 0; i < own.Length; i++)
            {
                values[i] /= totals[own[i]];
            }
        }

        double logLikelihood = 0;
        for (int i = 0; i < totals.Length; i += Vector<float>.Count)
        {
            Vector<float> log = new Vector<float>(highest, i) + Lanes.Log(Vector.MaxNative(new(totals, i), Vector<float>.One));
            logLikelihood += Vector.Dot(log, new Vector<float>(points.Weights, i));
        }

        return (shares, logLikelihood);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Shares OverHighest(Shares logs, float[] highest, float[] totals)
    {
        int[] own = logs.Points;
        var densities = new float[Lanes.Pad(own.Length)];
        for (int i = 0; i < own.Length; i++)
        {
            densities[i] = logs.Values[i] - highest[own[i]];
        }

        foreach (ref Vector<float> density in densities.AsSpan().AsVectors())
        {
            density = Lanes.Exp(density);
        }

        for (int i = 0; i < own.Length; i++)
        {
            totals[own[i]] += densities[i];
        }

        return new Shares(own, densities);
    }

    private sealed class Candidates
    {
        public List<int> Points { get; } = [];

        public List<float> Logs { get; } = [];
    }
}

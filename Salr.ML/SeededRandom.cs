using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML;

/// <summary>
/// SplitMix64. Unlike <see cref="Random"/>, its sequence is ours to keep, and each piece of parallel work
/// can take a stream of its own, so that results do not depend on the order in which threads run.
/// </summary>
internal sealed class SeededRandom(long seed, long stream = 0)
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong _state = Mix(Mix((ulong)seed + GoldenGamma) ^ BitOperations.RotateLeft((ulong)stream * GoldenGamma, 32));

    /// <summary>Scrambles 64 bits, one to one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Reads scrambled bits as a number in [0, 1).</summary>
    public static double ToUnit(ulong bits) => (long)(bits >> 11) * (1.0 / (1L << 53));

    public ulong NextBits() => Mix(_state += GoldenGamma);

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => ToUnit(NextBits());

    /// <summary>Uniform in [0, count).</summary>
    public int Next(int count) => (int)(NextDouble() * count);

    /// <summary>Standard normal, by Box and Muller.</summary>
    public double NextGaussian() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * Math.Cos(Math.Tau * NextDouble());

    public void Shuffle<T>(Span<T> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = Next(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }
}

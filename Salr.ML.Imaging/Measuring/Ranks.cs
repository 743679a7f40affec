using System.Runtime.CompilerServices;

namespace Salr.ML.Imaging.Measuring;

/// <summary>Quickselect. Every nucleus needs a few medians, and sorting for them would take a third of the measuring.</summary>
internal static class Ranks
{
    /// <summary>The value that a share of the values lie under, or 0 if there are none. It reorders them.</summary>
    public static float Quantile(Span<float> values, double share)
    {
        int rank = Math.Min(values.Length - 1, (int)(share * values.Length));
        while (!values.IsEmpty)
        {
            float pivot = values[values.Length / 2];
            int below = MoveToFront(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            // Ties are set aside only when they hold up the search. A pivot that is NaN or infinite ends it.
            int passed = below > 0 ? below : MoveToFront(values, MathF.BitIncrement(pivot));
            if (rank < passed || passed == 0)
            {
                return pivot;
            }

            values = values[passed..];
            rank -= passed;
        }

        return 0;
    }

    /// <summary>Gathers the values under a limit, and counts them. It has no branch to mispredict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MoveToFront(Span<float> values, float limit)
    {
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            float value = values[i];
            values[i] = values[count];
            values[count] = value;
            count += Unsafe.BitCast<bool, byte>(value < limit);
        }

        return count;
    }
}

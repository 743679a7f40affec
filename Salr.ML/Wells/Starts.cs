using MathNet.Numerics;

namespace Salr.ML.Wells;

/// <summary>Chooses where particles start, among candidate positions that lie in the potential band.</summary>
internal static class Starts
{
    /// <summary>The space that one particle takes up: a ball of the Wigner-Seitz radius.</summary>
    public static double BallVolume(double radius, int dimensions) =>
        Math.Pow(Math.Sqrt(Math.PI) * radius, dimensions) / SpecialFunctions.Gamma((dimensions / 2.0) + 1);

    /// <summary>Draws without replacement.</summary>
    public static float[][] Random(IReadOnlyList<float[]> candidates, int count, SeededRandom random)
    {
        float[][] shuffled = [.. candidates];
        random.Shuffle<float[]>(shuffled);
        return shuffled[..Math.Min(count, shuffled.Length)];
    }

    /// <summary>
    /// One random candidate from each cell of a lattice: hexagonal with the constant 2 rs in two dimensions, and
    /// otherwise cubic, with cells of a particle's volume.
    /// </summary>
    public static float[][] OnLattice(IReadOnlyList<float[]> candidates, double wignerSeitzRadius, SeededRandom random)
    {
        int dimensions = candidates.Count == 0 ? 1 : candidates[0].Length;
        double side = Math.Pow(BallVolume(wignerSeitzRadius, dimensions), 1.0 / dimensions);
        var cells = new Dictionary<ulong, (int Slot, int Seen)>();
        var chosen = new List<float[]>();
        foreach (float[] candidate in candidates)
        {
            ulong cell = dimensions == 2 ? HexagonalCell(candidate, 2 * wignerSeitzRadius) : CubicCell(candidate, side);
            (int slot, int seen) = cells.GetValueOrDefault(cell, (chosen.Count, 0));
            cells[cell] = (slot, seen + 1);
            if (seen == 0)
            {
                chosen.Add(candidate);
            }
            else if (random.Next(seen + 1) == 0)
            {
                chosen[slot] = candidate;
            }
        }

        return [.. chosen];
    }

    /// <summary>A hash of the cube that holds a point.</summary>
    public static ulong CubicCell(ReadOnlySpan<float> point, double side)
    {
        ulong cell = 0;
        foreach (float coordinate in point)
        {
            cell = Extend(cell, Math.Floor(coordinate / side));
        }

        return cell;
    }

    /// <summary>A hash of the nearest node of a hexagonal lattice, which is two rectangular ones interleaved.</summary>
    private static ulong HexagonalCell(float[] point, double constant)
    {
        double x = point[0] / constant;
        double y = point[1] / (constant * Math.Sqrt(3));
        (double X, double Y) even = (Math.Round(x), Math.Round(y));
        (double X, double Y) odd = (Math.Floor(x) + 0.5, Math.Floor(y) + 0.5);
        double Gap((double X, double Y) node) => ((x - node.X) * (x - node.X)) + (3 * (y - node.Y) * (y - node.Y));

        (double X, double Y) nearest = Gap(even) <= Gap(odd) ? even : odd;
        return Extend(Extend(0, 2 * nearest.X), 2 * nearest.Y);
    }

    private static ulong Extend(ulong hash, double whole) => SeededRandom.Mix(hash + (ulong)(long)whole + 0x9E3779B97F4A7C15);
}

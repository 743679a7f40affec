using System.Numerics.Tensors;
using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Masks;

/// <summary>One way to divide a clump: the sum of its shares' flaws, and how wrong it is.</summary>
internal sealed record Division(float[] Flaws, int Errors);

/// <summary>
/// Finds the weights under which each clump's least wrong divisions are likeliest, when a division's odds are e to the
/// minus its cost. A flaw may not lower the cost, which keeps the weights sensible on shapes unlike these.
/// </summary>
internal static class CostLearner
{
    private const int Steps = 500;
    private const float Rate = 0.06f;
    private const float Shrinkage = 2e-4f;

    public static float[] Fit(List<Division>[] clumps, float[] start)
    {
        Division[][] lessons = [.. clumps
            .Where(divisions => divisions.DistinctBy(division => division.Errors).Count() > 1)
            .Select(divisions => divisions.DistinctBy(
                division => TensorPrimitives.Sum<float>(division.Flaws)).OrderBy(division => division.Errors).ToArray())];
        float[] spreads = [.. Enumerable.Range(0, start.Length).Select(flaw => 1e-6f + MathF.Sqrt(
            lessons.Average(divisions => MathF.Pow(divisions[^1].Flaws[flaw] - divisions[0].Flaws[flaw], 2))))];
        float[] weights = [.. start];
        var momentum = new float[start.Length];
        var power = new float[start.Length];
        for (int step = 1; step <= Steps; step++)
        {
            float[] gradient = Gradient(lessons, weights);
            for (int flaw = 0; flaw < weights.Length; flaw++)
            {
                // Adam, on weights scaled by their flaws' spreads.
                float slope = (gradient[flaw] / spreads[flaw]) + (Shrinkage * weights[flaw] * spreads[flaw]);
                momentum[flaw] = (0.9f * momentum[flaw]) + (0.1f * slope);
                power[flaw] = step == 1 ? slope * slope : (0.98f * power[flaw]) + (0.02f * slope * slope);
                weights[flaw] -= Rate * (1 - ((float)step / Steps)) * momentum[flaw] / (MathF.Sqrt(power[flaw]) + 1e-9f)
                    / spreads[flaw];
                weights[flaw] = (Flaw)flaw is Flaw.Exists or Flaw.Edge ? weights[flaw] : Math.Max(0, weights[flaw]);
            }
        }

        return weights;
    }

    private static float[] Gradient(Division[][] lessons, float[] weights)
    {
        var gradient = new float[weights.Length];
        var costs = new float[lessons.Max(divisions => divisions.Length)];
        var odds = new float[costs.Length];
        foreach (Division[] divisions in lessons)
        {
            int best = 0;
            for (int i = 0; i < divisions.Length; i++)
            {
                costs[i] = TensorPrimitives.Dot<float>(divisions[i].Flaws, weights);
                best += divisions[i].Errors == divisions[0].Errors ? 1 : 0;
            }

            // A clump that no division gets right has nuclei that its outline does not show, and teaches less.
            float trust = 1f / lessons.Length / (1 + divisions[0].Errors);
            AddMeanFlaws(divisions.AsSpan(0, best), costs, odds, trust, gradient);
            AddMeanFlaws(divisions, costs, odds, -trust, gradient);
        }

        return gradient;
    }

    private static void AddMeanFlaws(ReadOnlySpan<Division> divisions, float[] costs, float[] odds, float factor, float[] sums)
    {
        float least = TensorPrimitives.Min<float>(costs.AsSpan(0, divisions.Length));
        float total = 0;
        for (int i = 0; i < divisions.Length; i++)
        {
            total += odds[i] = costs[i] - least < 12 ? MathF.Exp(least - costs[i]) : 0;
        }

        for (int i = 0; i < divisions.Length; i++)
        {
            if (odds[i] > 0)
            {
                TensorPrimitives.MultiplyAdd(divisions[i].Flaws, factor * odds[i] / total, sums, sums);
            }
        }
    }
}

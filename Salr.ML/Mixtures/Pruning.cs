using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Mixtures;

/// <summary>
/// Fuses the components of a mixture that the rows cannot tell from one Gaussian, by the Bayesian information
/// criterion. A component's parameters are charged at the weight of its own rows, so a rare one that the sample favours
/// is judged on the evidence that there is for it.
/// </summary>
internal sealed class Pruning
{
    /// <summary>A little over the plain criterion, because the best of several runs is taken.</summary>
    private const double Surcharge = 1.1;

    private readonly float[] _weights;
    private readonly Shrinkage _shrinkage;
    private readonly List<Candidate> _candidates;

    private Pruning(Mixture mixture, PointSet points)
    {
        _weights = points.Weights;
        _shrinkage = new Shrinkage(mixture.Moments);
        _candidates =
            [.. mixture.Shares().Select((shares, i) => CreateCandidate(mixture.Origins[i], mixture.Moments[i], Dense(shares)))];
    }

    /// <summary>Fuses pairs, the cheapest first, until every pair left is worth its parameters. True if any was fused.</summary>
    public static bool Apply(Mixture mixture, PointSet points)
    {
        int before = mixture.Count;
        var pruning = new Pruning(mixture, points);
        pruning.FuseAll();
        mixture.Reset([.. pruning._candidates.Select(own => own.Origin)], [.. pruning._candidates.Select(own => own.Moments)]);
        return mixture.Count < before;
    }

    /// <summary>What one more component must gain in log-likelihood, in the units of its rows' weights.</summary>
    public static double Price(Moments component, double rows)
    {
        double parameters = (component.Dimensions + 1) * (component.Dimensions + 2) / 2.0;
        return Surcharge * parameters / 2 * Math.Log(Math.Max(rows, 3)) * component.RowWeight;
    }

    private float[] Dense(Shares shares)
    {
        var dense = new float[_weights.Length];
        for (int i = 0; i < shares.Points.Length; i++)
        {
            dense[shares.Points[i]] = shares.Values[i];
        }

        return dense;
    }

    private void FuseAll()
    {
        var pairs = new PriorityQueue<(Candidate, Candidate), double>();
        for (int second = 1; second < _candidates.Count; second++)
        {
            Offer(pairs, second);
        }

        while (pairs.TryDequeue(out (Candidate First, Candidate Second) pair, out _))
        {
            if (!_candidates.Contains(pair.First) || !_candidates.Contains(pair.Second))
            {
                continue;
            }

            _candidates.RemoveAll(own => own == pair.First || own == pair.Second);
            System.Numerics.Tensors.TensorPrimitives.Add<float>(pair.First.Shares, pair.Second.Shares, pair.First.Shares);
            int origin = pair.First.Moments.Weight >= pair.Second.Moments.Weight ? pair.First.Origin : pair.Second.Origin;
            _candidates.Add(CreateCandidate(origin, pair.First.Moments.Join(pair.Second.Moments), pair.First.Shares));
            Offer(pairs, _candidates.Count - 1);
        }
    }

    /// <summary>Queues each pair of a part and an earlier one that is not worth keeping apart.</summary>
    private void Offer(PriorityQueue<(Candidate, Candidate), double> pairs, int index)
    {
        Candidate second = _candidates[index];
        foreach (Candidate first in _candidates[..index])
        {
            Moments both = first.Moments.Join(second.Moments);
            Moments lighter = first.Moments.Weight < second.Moments.Weight ? first.Moments : second.Moments;
            double price = Price(lighter, first.Moments.Rows + second.Moments.Rows);

            // The loss in EM's bound: that of the Gaussians, plus the entropy of the choice between the two.
            double loss = first.Fit + second.Fit - Fit(both);
            if (loss < price)
            {
                loss += Negentropy(first.Shares, second.Shares) - first.Negentropy - second.Negentropy;
            }

            if (loss < price)
            {
                pairs.Enqueue((first, second), loss / price);
            }
        }
    }

    private Candidate CreateCandidate(int origin, Moments moments, float[] shares) =>
        new(origin, moments, shares, Fit(moments), Negentropy(shares, null));

    private double Fit(Moments moments) => moments.Weight * _shrinkage.Fit(moments).LogPeak;

    /// <summary>The weighted sum of s log s, where s is one part's share of a point or two parts' together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Negentropy(float[] shares, float[]? more)
    {
        Vector<float> sum = Vector<float>.Zero;
        for (int i = 0; i < shares.Length; i += Vector<float>.Count)
        {
            Vector<float> share = new Vector<float>(shares, i) + (more is null ? Vector<float>.Zero : new Vector<float>(more, i));
            sum += new Vector<float>(_weights, i) * share * Lanes.Log(share + new Vector<float>(1e-12f));
        }

        return Vector.Sum(sum);
    }

    private sealed class Candidate(int origin, Moments moments, float[] shares, double fit, double negentropy)
    {
        public int Origin => origin;

        public Moments Moments => moments;

        public float[] Shares => shares;

        public double Fit => fit;

        public double Negentropy => negentropy;
    }
}

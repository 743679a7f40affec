using MathNet.Numerics.LinearAlgebra;
using Salr.ML.Mixtures;
using Salr.ML.Models;

namespace Salr.ML.Batches;

/// <summary>One of a model's populations, and what it expects of each feature's standard score.</summary>
/// <param name="Shape">The component with a weight of 1, in the working space.</param>
/// <param name="Share">Its share of the model's rows.</param>
/// <param name="Means">Its mean of each score.</param>
/// <param name="Variances">Its variance of each score.</param>
internal sealed record Landmark(Component Shape, double Share, float[] Means, float[] Variances);

/// <summary>The populations of a model, which batches are aligned to, at any blur. Thread-safe.</summary>
internal sealed class Landmarks
{
    private readonly Moments[] _populations;
    private readonly Landmark[] _sharp;

    public Landmarks(ModelState model)
    {
        Map = model.Map;
        Tails = model.Tails;
        _populations = Populations(model);
        double total = _populations.Sum(own => own.Weight);
        _sharp = Array.ConvertAll(_populations, own => InScores(own, own.Weight / total));
        if (Map.Directions is not null)
        {
            AddUnprojectedVariance();
        }
    }

    public FeatureMap Map { get; }

    public Tails Tails { get; }

    /// <summary>The mean and standard deviation of one score over all the model's rows.</summary>
    public (double Mean, double Deviation) Overall(int score)
    {
        double mean = _sharp.Sum(own => own.Share * own.Means[score]);
        return (mean, Math.Sqrt(_sharp.Sum(own => own.Share * (own.Variances[score] + Math.Pow(own.Means[score] - mean, 2)))));
    }

    /// <summary>What the components would be if every score had normal noise of this deviation added.</summary>
    public Landmark[] Blurred(float blur) => [.. _sharp.Zip(_populations, (sharp, own) => sharp with
    {
        Shape = Component.Of(
            1, own.Mean, (Covariance(own) + Matrix<double>.Build.DenseDiagonal(Map.Dimensions, blur * blur)).ToRowMajorArray()),
        Variances = Array.ConvertAll(sharp.Variances, variance => variance + (blur * blur)),
    })];

    /// <summary>
    /// Leaves that only slice one Gaussian are taken together. Were their shares free too, a shift could pass for a change
    /// in those. A leaf of a version 1 model holds several populations, one to a component.
    /// </summary>
    private static Moments[] Populations(ModelState model)
    {
        var shape = new TreeShape(Array.ConvertAll(model.Nodes, node => node.Parent));
        Dictionary<int, Moments[]> ofLeaf =
            model.Leaves.ToDictionary(leaf => leaf.Node, leaf => Array.ConvertAll(leaf.Components, MomentsOf));
        return [.. shape.Cut(model.Cuts.Finest)!.SelectMany(node =>
            ofLeaf.GetValueOrDefault(node) ?? [Moments.Join(shape.Leaves(node).SelectMany(leaf => ofLeaf[leaf]))])];
    }

    private static Moments MomentsOf(Component component)
    {
        Matrix<double> whitening = Matrix<double>.Build.Dense(
            component.Mean.Length,
            component.Mean.Length,
            (row, column) => column <= row ? component.Whitening[Component.RowStart(row) + column] : 0);
        double weight = Math.Exp(component.LogPeak - whitening.Diagonal().Sum(Math.Log));
        double[] covariance = whitening.TransposeThisAndMultiply(whitening).Inverse().ToRowMajorArray();
        return new Moments(weight, weight * weight, Array.ConvertAll(component.Mean, value => (double)value), covariance);
    }

    private static Matrix<double> Covariance(Moments population) =>
        Matrix<double>.Build.Dense(population.Dimensions, population.Dimensions, population.Covariance);

    private Landmark InScores(Moments population, double share)
    {
        var component = Component.Of(1, population.Mean, population.Covariance);
        Matrix<double> covariance = Covariance(population);
        if (Map.Directions is not { } directions)
        {
            return new Landmark(component, share, component.Mean, covariance.Diagonal().ToSingle().ToArray());
        }

        Matrix<float> projection = Matrix<float>.Build.DenseOfRowArrays(directions);
        return new Landmark(
            component,
            share,
            projection.TransposeThisAndMultiply(Vector<float>.Build.Dense(component.Mean)).ToArray(),
            (covariance.ToSingle() * projection).PointwiseMultiply(projection).ColumnSums().ToArray());
    }

    /// <summary>A standard score has a variance of 1, and what a wide table's projection leaves out of it is noise.</summary>
    private void AddUnprojectedVariance()
    {
        const double LeastNoise = 1e-3;
        for (int score = 0; score < Map.Scales.Length; score++)
        {
            var noise = (float)Math.Max(LeastNoise, 1 - Math.Pow(Overall(score).Deviation, 2));
            foreach (Landmark landmark in _sharp)
            {
                landmark.Variances[score] += noise;
            }
        }
    }
}

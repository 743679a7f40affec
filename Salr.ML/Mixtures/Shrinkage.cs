namespace Salr.ML.Mixtures;

/// <summary>Pulls each component's covariance towards the shape that all share, the more so the fewer rows it rests on.</summary>
internal sealed class Shrinkage
{
    /// <summary>The common shape counts as this many rows for each dimension.</summary>
    private const double PriorRowsPerDimension = 3;

    /// <summary>
    /// The share of the common variances added to every component when rows are few, so that thin directions do not rule.
    /// </summary>
    private const double MostRidge = 0.2;

    private readonly double[] _pooled;
    private readonly int _dimensions;
    private readonly double _commonRidge;
    private readonly double _ridge;

    /// <param name="components">All the components of a mixture.</param>
    /// <param name="ridge">A further share of the common variances, added to a component as far as it is pulled.</param>
    public Shrinkage(IReadOnlyList<Moments> components, double ridge = 0)
    {
        _dimensions = components[0].Dimensions;
        _pooled = new double[_dimensions * _dimensions];
        double weight = components.Sum(component => component.Weight);
        foreach (Moments component in components)
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<double>(
                component.Covariance,
                component.Weight / weight,
                _pooled,
                _pooled);
        }

        // The pooled correlations are themselves noisy when rows are few.
        double rows = components.Sum(component => component.Rows);
        _commonRidge = MostRidge * Math.Min(1, _dimensions * _dimensions / rows);
        _ridge = ridge;
        for (int cell = 0; cell < _pooled.Length; cell++)
        {
            _pooled[cell] *= cell % (_dimensions + 1) == 0 ? 1 : rows / (rows + (2 * _dimensions));
        }
    }

    public Component Fit(Moments component) => Component.Of(component.Weight, component.Mean, Covariance(component));

    public Moments Apply(Moments component) => component with { Covariance = Covariance(component) };

    private double[] Covariance(Moments component)
    {
        double relativeSize = 0;
        for (int axis = 0; axis < _dimensions; axis++)
        {
            relativeSize += component.Variance(axis) / (_pooled[axis * (_dimensions + 1)] + 1e-12) / _dimensions;
        }

        // The target's size lies halfway, in logarithms, between the component's and the common one.
        double priorRows = PriorRowsPerDimension * (_dimensions + 1);
        double pull = priorRows / (priorRows + component.Rows);
        double target = pull * Math.Sqrt(Math.Max(relativeSize, 1e-3));
        var covariance = new double[_pooled.Length];
        for (int cell = 0; cell < covariance.Length; cell++)
        {
            covariance[cell] = ((1 - pull) * component.Covariance[cell]) + (target * _pooled[cell]);
        }

        for (int cell = 0; cell < covariance.Length; cell += _dimensions + 1)
        {
            covariance[cell] += (_commonRidge + (_ridge * pull)) * _pooled[cell];
        }

        return covariance;
    }
}

using System.Numerics;

namespace Salr.ML.Particles;

/// <summary>A metric, as the operator of the pair force's one loop.</summary>
internal interface INorm
{
    /// <summary>Takes one more axis's difference into the running total.</summary>
    Vector<float> Add(Vector<float> total, Vector<float> gap);

    /// <summary>The distance, from the total and the Euclidean distance.</summary>
    Vector<float> Finish(Vector<float> total, Vector<float> euclidean);
}

internal readonly struct EuclideanNorm : INorm
{
    public Vector<float> Add(Vector<float> total, Vector<float> gap) => total;

    public Vector<float> Finish(Vector<float> total, Vector<float> euclidean) => euclidean;
}

internal readonly struct CityBlockNorm : INorm
{
    public Vector<float> Add(Vector<float> total, Vector<float> gap) => total + Vector.Abs(gap);

    public Vector<float> Finish(Vector<float> total, Vector<float> euclidean) => total;
}

internal readonly struct ChebyshevNorm : INorm
{
    public Vector<float> Add(Vector<float> total, Vector<float> gap) => Vector.MaxNative(total, Vector.Abs(gap));

    public Vector<float> Finish(Vector<float> total, Vector<float> euclidean) => total;
}

/// <summary>The paper's p = 4, which needs no logarithm.</summary>
internal readonly struct QuarticNorm : INorm
{
    public Vector<float> Add(Vector<float> total, Vector<float> gap) => Lanes.MultiplyAdd(gap * gap, gap * gap, total);

    public Vector<float> Finish(Vector<float> total, Vector<float> euclidean) => Vector.SquareRoot(Vector.SquareRoot(total));
}

internal readonly struct MinkowskiNorm(float order) : INorm
{
    public Vector<float> Add(Vector<float> total, Vector<float> gap) => total + Vector.Exp(Vector.Log(Vector.Abs(gap)) * order);

    // A high power of a long distance overflows. No order's distance is over that of p = 2 once p > 2, where this can happen.
    public Vector<float> Finish(Vector<float> total, Vector<float> euclidean) =>
        Vector.ConditionalSelect(Vector.IsPositiveInfinity(total), euclidean, Vector.Exp(Vector.Log(total) / order));
}

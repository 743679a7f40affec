using Salr.ML.Mixtures;
using Salr.ML.Particles;

namespace Salr.ML.Search;

/// <summary>
/// The shapes of a table's particles: a size for each type, and with an asymmetric interaction the rows' local shape.
/// </summary>
/// <param name="rows">The rows, in the landscape's coordinates.</param>
/// <param name="options">The types, and whether the interaction is asymmetric.</param>
/// <param name="extent">The attractive extent of the first type.</param>
/// <param name="scale">Solver space over the landscape's.</param>
internal sealed class LocalShapes(PointSet rows, SearchOptions options, double extent, double scale) : IParticleShapes
{
    /// <summary>The share of the mean variance that is added to every axis, so that no particle is a needle.</summary>
    private const double Roundness = 0.1;

    public float[] ShapeOf(int particle, float[] position)
    {
        int dimensions = position.Length;
        double own = Extents.At(extent, particle % (options.ParticleTypes ?? 1));
        Moments? local = options.AsymmetricInteraction
            ? Moments.Around(Array.ConvertAll(position, coordinate => (float)(coordinate / scale)), rows, own / 2)
            : null;
        double[] covariance = local?.Covariance ?? new double[dimensions * dimensions];
        double added = local is null ? 1 : Roundness * local.Spread * local.Spread;
        for (int cell = 0; cell < covariance.Length; cell += dimensions + 1)
        {
            covariance[cell] += added;
        }

        // The peak of a unit weight is the whitening's determinant. Dividing it out leaves a shape with an ordinary volume.
        var shape = Component.Of(1, new double[dimensions], covariance);
        double factor = extent / own * Math.Exp(-shape.LogPeak / dimensions);
        return Array.ConvertAll(shape.Whitening, value => (float)(value * factor));
    }
}

namespace Salr.ML.Particles;

/// <summary>A confining potential, known to the particles only by its force. Lengths are in solver space.</summary>
internal interface IWell
{
    int Dimensions { get; }

    /// <summary>
    /// Writes -∇V at each of <paramref name="count"/> positions. Both spans hold one axis after another:
    /// particle i's value on an axis is at <c>axis * stride + i</c>.
    /// </summary>
    void Force(ReadOnlySpan<float> positions, Span<float> forces, int count, int stride);
}

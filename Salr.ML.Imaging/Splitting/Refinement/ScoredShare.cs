using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>A share, how unlike a nucleus it is, and the inner points that lie just across its cuts.</summary>
internal sealed class ScoredShare(Share share, float[] flaws, float cost, List<int> across)
{
    /// <summary>
    /// How far the centre moves from that of the pixels, which a cut pushes outwards, to the outline's, which is
    /// noisier.
    /// </summary>
    private const float OutlineShare = 0.4f;

    public Share Share => share;

    public float[] Flaws => flaws;

    public float Cost => cost;

    public List<int> Across => across;

    public NucleusSite Site => new(
        Vector3.Lerp(share.Body.Center, share.Shape.Center, OutlineShare * (1 - flaws[(int)Flaw.Edge])), share.Shape);
}

namespace Salr.ML.Imaging.Measuring;

/// <summary>
/// Finds small bodies of nuclear stain that lie apart from the nuclei. Their limits are those of the micronucleus assay:
/// a sixteenth to a third of a nucleus's diameter, compact, and stained much like it.
/// </summary>
internal sealed class Micronuclei(int[] labels, MaskGrid grid, double radius)
{
    /// <summary>The outline lies at this share of a typical nucleus's brightness. Blur dims a body of a few pixels.</summary>
    private const double Brightness = 0.35;

    private const double LeastNoiseDeviations = 4;
    private const double SmallestRadius = 1.0 / 16;

    /// <summary>A third, and what the blur adds at so low an outline.</summary>
    private const double LargestRadius = 0.4;

    private const int FewestPixels = 4;

    /// <summary>In radii from a nucleus's outline. A body further off lies in no cell's cytoplasm.</summary>
    private const double Furthest = 2;

    /// <summary>Each micronucleus, with the label of the nearest nucleus.</summary>
    /// <param name="stain">The nuclear channel.</param>
    /// <param name="background">Its background.</param>
    /// <param name="typical">A typical nucleus's mean, less the background.</param>
    public IEnumerable<(int Label, Spot Spot)> Find(Samples stain, Background background, double typical)
    {
        double contrast = Math.Max(Brightness * Math.Abs(typical), LeastNoiseDeviations * background.Noise);
        byte[] stained = background.Beyond(Math.CopySign(contrast, typical), stain, grid);
        foreach (MaskObject body in ConnectedComponents.Objects(stained, grid))
        {
            if (IsSmallAndCompact(body) && NearestNucleus(body) is > 0 and int label)
            {
                System.Numerics.Vector3 center = body.Centroid();
                yield return (label, new Spot((int)(center.X + 0.5), (int)(center.Y + 0.5), (int)(center.Z + 0.5), body.Area, 0));
            }
        }
    }

    private bool IsSmallAndCompact(MaskObject body)
    {
        // A disc fills 79% of its box, and a ball 52%. A thread, or a piece of some dim object's edge, fills far less.
        int longest = Math.Max(body.MaxX - body.MinX, body.MaxY - body.MinY) + 1;
        double filled = (double)body.Area / longest / longest / (body.MaxZ - body.MinZ + 1);
        return body.Area >= FewestPixels && filled >= (grid.Depth > 1 ? 0.25 : 0.4)
            && NucleusPatch.RadiusOf(body, grid) / radius is >= SmallestRadius and <= LargestRadius;
    }

    /// <summary>0 if none is near, or if the body is a part of a nucleus or touches one.</summary>
    private int NearestNucleus(MaskObject body)
    {
        var patch = new NucleusPatch(body, grid, Furthest * radius);
        float[] distances = patch.Distances(patch.Inside, inside: false, (Furthest * radius) + 1);
        (double Distance, int Label) nearest = (Furthest * radius, 0);
        for (int row = 0; row < patch.Extent.Rows; row++)
        {
            ReadOnlySpan<int> line = labels.AsSpan(patch.RowStart(row), patch.Extent.Width);
            for (int x = 0; x < line.Length; x++)
            {
                float distance = distances[(row * line.Length) + x];
                nearest = line[x] != 0 && distance < nearest.Distance ? (distance, line[x]) : nearest;
            }
        }

        return nearest.Distance > Math.Sqrt(2) ? nearest.Label : 0;
    }
}

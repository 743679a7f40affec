namespace Salr.ML.Imaging;

/// <summary>Turns a mask into labelled nuclei.</summary>
internal static class MaskSplitter
{
    public static SplitResult Split(SplitRequest request, CancellationToken cancellation = default)
    {
        request.Options.Validate();
        MaskObject[] clumps = ConnectedComponents.Objects(request.Mask.Span, request.Grid);
        var labels = new int[request.Grid.Length];
        var nuclei = new SplitNucleus[clumps.Length];
        for (int i = 0; i < clumps.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            clumps[i].Fill(labels, request.Grid, i + 1);
            (double x, double y, double z) = clumps[i].Centroid();
            nuclei[i] = new SplitNucleus(x, y, z, i + 1, 1);
        }

        return new SplitResult(labels, nuclei);
    }
}

namespace Salr.ML.Imaging;

/// <summary>A mask to split, and all that is known about it. Any non-zero byte is foreground.</summary>
internal sealed record SplitRequest(ReadOnlyMemory<byte> Mask, MaskGrid Grid)
{
    public SplittingOptions Options { get; init; } = new();

    /// <summary>The typical radius of a nucleus, in pixel widths. Estimated from the mask when null.</summary>
    public double? Radius { get; init; }

    /// <summary>Whether the clumps have been divided already, by one who saw their light as well as their outline.</summary>
    public bool IsDivided { get; init; }

    /// <summary>Stands in for the particles, given a clump and its scale, so that a benchmark can tell what they add.</summary>
    public Func<MeasuredPatch, float, Ellipsoid[][]>? Candidates { get; init; }

    public long Seed { get; init; }

    /// <summary>The most threads to use; all cores when null.</summary>
    public int? Threads { get; init; }
}

/// <summary>A nucleus's centre in pixels, its clump (from 1, in raster order) and how many nuclei that clump has.</summary>
internal readonly record struct SplitNucleus(double X, double Y, double Z, int Clump, int ClumpSize);

/// <summary>Labels that cover exactly the mask, 0 elsewhere. Label n is <c>Nuclei[n - 1]</c>.</summary>
internal sealed record SplitResult(int[] Labels, SplitNucleus[] Nuclei);

using System.Collections.ObjectModel;

namespace Salr.ML.Imaging;

/// <summary>The values of one channel within a nucleus, in the image's own units.</summary>
/// <param name="Mean">Their mean.</param>
/// <param name="StandardDeviation">Their spread, dividing by the number of pixels.</param>
/// <param name="Sum">Their sum.</param>
public readonly record struct ChannelIntensity(double Mean, double StandardDeviation, double Sum);

/// <summary>One nucleus and its measurements, which are defined as in scikit-image's <c>regionprops</c>.</summary>
public sealed record Nucleus
{
    /// <summary>Its number in the label image, from 1.</summary>
    public int Label { get; init; }

    /// <summary>The column of its centre, with 0 at the middle of the first pixel.</summary>
    public double X { get; init; }

    /// <summary>The row of its centre.</summary>
    public double Y { get; init; }

    /// <summary>The slice of its centre: 0 in a 2-D image.</summary>
    public double Z { get; init; }

    /// <summary>Its number of pixels, which in a stack is its volume in voxels.</summary>
    public int Area { get; init; }

    /// <summary>The length of a line through its outermost pixels. NaN in a stack.</summary>
    public double Perimeter { get; init; }

    /// <summary>The longest axis of the ellipse or ellipsoid with the same second moments, in pixel widths.</summary>
    public double MajorAxis { get; init; }

    /// <summary>The shortest axis of that ellipse or ellipsoid.</summary>
    public double MinorAxis { get; init; }

    /// <summary>The eccentricity of that ellipse: 0 for a circle, and near 1 for a line. NaN in a stack.</summary>
    public double Eccentricity { get; init; }

    /// <summary>The share of its convex hull that it fills.</summary>
    public double Solidity { get; init; }

    /// <summary>
    /// Its intensity in each channel: as stored, or with any <see cref="NucleiOptions.Measure"/> less the local background.
    /// Empty for an image that is only a mask.
    /// </summary>
    public IReadOnlyList<ChannelIntensity> Intensities { get; init; } = [];

    /// <summary>
    /// What <see cref="NucleiOptions.Measure"/> and <see cref="NucleiOptions.PixelSize"/> add, by the names of the table's
    /// columns, such as <c>foci_H2AX</c>.
    /// </summary>
    public IReadOnlyDictionary<string, double> Measurements { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The number of nuclei in its clump of touching ones, itself included.</summary>
    public int ClumpSize { get; init; }

    /// <summary>Whether it reaches a side of the image, and so may be cut off.</summary>
    public bool TouchesEdge { get; init; }
}

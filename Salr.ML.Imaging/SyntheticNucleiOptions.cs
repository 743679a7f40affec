using Salr.ML.Imaging.Synthetic;

namespace Salr.ML.Imaging;

/// <summary>
/// A made-up field of one nuclear stain, with the troubles of real ones. Levels are shares of a typical nucleus's
/// brightness. Each trouble is drawn apart from the others, so adding one leaves the rest of the scene as it was.
/// </summary>
public sealed record SyntheticNucleiOptions
{
    /// <summary>The seed of the random numbers.</summary>
    public int Seed { get; init; }

    /// <summary>The number of columns.</summary>
    public int Width { get; init; } = 512;

    /// <summary>The number of rows.</summary>
    public int Height { get; init; } = 512;

    /// <summary>The radius of a typical nucleus, in pixels. Scaled with the width and height, it magnifies one scene.</summary>
    public double Radius { get; init; } = 11;

    /// <summary>The share of the field that nuclei cover, as far as they fit.</summary>
    public double Coverage { get; init; } = 0.2;

    /// <summary>How many times as bright as the dimmest nucleus the brightest may be.</summary>
    public double BrightnessSpread { get; init; } = 1.5;

    /// <summary>Specks, micronuclei and blurred blots, for each nucleus. They have no label.</summary>
    public double Debris { get; init; }

    /// <summary>The number of bright fibres.</summary>
    public int Fibres { get; init; }

    /// <summary>The share of the pixels that are hot.</summary>
    public double HotPixels { get; init; }

    /// <summary>The level of the cytoplasm around each nucleus.</summary>
    public double Cytoplasm { get; init; }

    /// <summary>The level of the stroma and the unfocused nuclei of a tissue section.</summary>
    public double Haze { get; init; }

    /// <summary>How far bright spots of chromatin rise above their nucleus.</summary>
    public double Chromocentres { get; init; }

    /// <summary>How dark the nucleoli are, from 0 to 1.</summary>
    public double Nucleoli { get; init; }

    /// <summary>The share of the nuclei that are mitotic figures: small, bright and lumpy.</summary>
    public double Mitoses { get; init; }

    /// <summary>The share of the light that is lost in the darkest corner.</summary>
    public double Vignetting { get; init; }

    /// <summary>Whether a corner is blank, as in a mosaic with a missing tile.</summary>
    public bool MissingTile { get; init; }

    /// <summary>The width of the blur, in radii.</summary>
    public double Blur { get; init; } = 0.08;

    /// <summary>The photons in a pixel of a typical nucleus. Fewer give more noise.</summary>
    public double Photons { get; init; } = 600;

    /// <summary>The finer points, which training varies.</summary>
    internal Specimen Specimen { get; init; } = new();

    internal void Validate()
    {
        Guard.InRange(Radius, 1, 200, nameof(Radius));
        Guard.InRange(Width, 2 * Radius, 8192, nameof(Width));
        Guard.InRange(Height, 2 * Radius, 8192, nameof(Height));
        Guard.InRange(Coverage, 0, 1, nameof(Coverage));
        Guard.InRange(BrightnessSpread, 1, 100, nameof(BrightnessSpread));
        Guard.InRange(Debris, 0, 100, nameof(Debris));
        Guard.InRange(Fibres, 0, 1000, nameof(Fibres));
        Guard.InRange(HotPixels, 0, 1, nameof(HotPixels));
        Guard.InRange(Cytoplasm, 0, 10, nameof(Cytoplasm));
        Guard.InRange(Haze, 0, 10, nameof(Haze));
        Guard.InRange(Chromocentres, 0, 10, nameof(Chromocentres));
        Guard.InRange(Nucleoli, 0, 1, nameof(Nucleoli));
        Guard.InRange(Mitoses, 0, 1, nameof(Mitoses));
        Guard.InRange(Vignetting, 0, 1, nameof(Vignetting));
        Guard.InRange(Blur, 0, 2, nameof(Blur));
        Guard.Positive(Photons, nameof(Photons));
    }
}

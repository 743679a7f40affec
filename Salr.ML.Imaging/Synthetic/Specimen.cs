namespace Salr.ML.Imaging.Synthetic;

/// <summary>What a kind of cell, and the way that it was imaged, look like. The defaults are a plain culture.</summary>
internal sealed record Specimen
{
    /// <summary>The deviation of the logarithm of the radius.</summary>
    public double SizeSpread { get; init; } = 0.12;

    /// <summary>The mean logarithm of the long axis over the short one.</summary>
    public double Elongation { get; init; } = 0.3;

    /// <summary>The height of the waves on an outline, in radii.</summary>
    public double Roughness { get; init; } = 0.02;

    /// <summary>The share of the nuclei that are bent or lobed.</summary>
    public double Misshapen { get; init; } = 0.05;

    /// <summary>The chance that a nucleus is placed against another.</summary>
    public double Touching { get; init; } = 0.3;

    /// <summary>The least distance between centres, over that at which the outlines meet.</summary>
    public double Closeness { get; init; } = 0.9;

    /// <summary>The share of the field, to one side of a line, in which there are no nuclei.</summary>
    public double Bare { get; init; }

    /// <summary>Whether this is the haematoxylin of a section, in which pale shapes are seldom nuclei.</summary>
    public bool IsCounterstained { get; init; }

    /// <summary>The chance that a nucleus lies along its neighbours, as in an epithelium.</summary>
    public double Alignment { get; init; }

    /// <summary>Whether neighbours slide over each other, so that their light adds up, or press each other flat.</summary>
    public bool Overlaps { get; init; }

    /// <summary>How dark the line between two pressed nuclei is, from 0 to 1.</summary>
    public double ContactLine { get; init; } = 0.5;

    /// <summary>How much of the light falls off towards the rim, as the nucleus thins.</summary>
    public double Dome { get; init; } = 0.4;

    /// <summary>How much darker than its envelope the inside of a nucleus is, from 0 to 1.</summary>
    public double Hollowness { get; init; }

    /// <summary>The deviation of the chromatin's brightness.</summary>
    public double Texture { get; init; } = 0.1;

    /// <summary>The size of the chromatin's grain, in radii.</summary>
    public double Grain { get; init; } = 0.2;

    /// <summary>The radius of a chromocentre, in radii.</summary>
    public double SpotSize { get; init; } = 0.13;

    /// <summary>The share of the nuclei that are several times as bright as the rest, as dying ones are.</summary>
    public double Blazing { get; init; }

    /// <summary>The share of the nuclei that lie somewhat out of focus.</summary>
    public double Unfocused { get; init; }

    /// <summary>The light that is scattered around each object, as a share of its own.</summary>
    public double Glow { get; init; } = 0.08;

    /// <summary>The level of the medium's fluorescence.</summary>
    public double Background { get; init; } = 0.08;
}

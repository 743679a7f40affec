namespace Salr.ML.Imaging;

/// <summary>How far the nuclei of one field can be trusted. A figure is null where the field has nothing to give it.</summary>
public sealed record FieldQuality
{
    /// <summary>The median radius of its nuclei, in pixel widths.</summary>
    public double? Radius { get; init; }

    /// <summary>How crisp their outlines are for their size: 1 for a step, and 0 for a slope as long as the radius.</summary>
    public double? Focus { get; init; }

    /// <summary>The share of their pixels that are clipped at the field's brightest value.</summary>
    public double? Saturated { get; init; }

    /// <summary>The share of the stained area that lies in no nucleus.</summary>
    public double? Unexplained { get; init; }

    /// <summary>
    /// How near its worst figure comes to that figure's limit, for sorting. From 1 up, the field has a warning.
    /// </summary>
    public double Doubt { get; init; }
}

namespace Salr.ML.Imaging;

/// <summary>The width and height of a pixel.</summary>
internal readonly record struct PixelSize(double Width, double Height)
{
    /// <summary>A larger pixel could not show a nucleus. It is a printer's setting, such as 72 dots an inch.</summary>
    private const double MostMicrons = 10;

    /// <summary>The microns in a unit of length, as image files spell it; null for anything else.</summary>
    public static double? MicronsIn(string? unit) => unit?.ToLowerInvariant() switch
    {
        "um" or "µm" or "μm" or "\\u00b5m" or "\uFFFDm" or "micron" or "microns" or "micrometer" or "micrometre" => 1,
        "pm" => 1e-6,
        "å" or "\\u00c5" => 1e-4,
        "nm" or "nanometer" or "nanometre" => 1e-3,
        "mm" or "millimeter" or "millimetre" => 1e3,
        "cm" => 1e4,
        "m" or "meter" or "metre" => 1e6,
        "in" or "inch" or "inches" => 25_400,
        _ => null,
    };

    /// <summary>The size in microns; null if the unit is unknown, or the size is not a microscope's.</summary>
    public PixelSize? InMicrons(string? unit) =>
        (Width * MicronsIn(unit), Height * MicronsIn(unit))
            is ( > 0 and <= MostMicrons and double x, > 0 and <= MostMicrons and double y)
            ? new PixelSize(x, y)
            : null;
}

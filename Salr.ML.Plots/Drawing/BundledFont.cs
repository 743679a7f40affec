using ScottPlot;
using SkiaSharp;

namespace Salr.ML.Plots.Drawing;

/// <summary>The font inside this assembly. Without it, a machine that has no fonts draws plots with no text.</summary>
internal sealed class BundledFont : IFontResolver
{
    private readonly SKTypeface _typeface;

    private BundledFont()
    {
        using Stream file = typeof(BundledFont).Assembly.GetManifestResourceStream("Lato-Regular.ttf")!;
        using var data = SKData.Create(file);
        _typeface = SKTypeface.FromData(data);
        Fonts.FontResolvers.Insert(0, this);
    }

    /// <summary>Made on first use, which is when ScottPlot learns of it.</summary>
    public static BundledFont Instance { get; } = new();

    /// <summary>A name that no installed font has, so that the caller's own plots are left as they are.</summary>
    public string Name { get; } = "Salr Lato";

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing width) =>
        fontName == Name ? _typeface : null;

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => fontName == Name ? _typeface : null;

    /// <summary>This font, unless the text is in a script that it lacks and an installed font has.</summary>
    public string For(string text)
    {
        using var font = new SKFont(_typeface);
        return font.ContainsGlyphs(text) || Fonts.Detect(text) is not { Length: > 0 } installed ? Name : installed;
    }
}

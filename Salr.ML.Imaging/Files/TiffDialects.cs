using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;

namespace Salr.ML.Imaging.Files;

/// <summary>Reads what ImageJ, tifffile and MetaMorph say of a TIFF's axes and scale.</summary>
internal static class TiffDialects
{
    public static TiffSeries Read(TiffPages file)
    {
        TiffTags tags = file.Tags;
        if (tags.Description.StartsWith("ImageJ=", StringComparison.Ordinal))
        {
            return FromImageJ(file);
        }

        TiffSeries series = (tags.Description.StartsWith('{') ? FromTifffile(file) : null)
            ?? FromMetaMorphStack(file)
            ?? TiffSeries.Unnamed(file);
        PixelSize? microns = MetaMorphCalibration(tags.Description) ?? tags.Pixel?.InMicrons(tags.Unit);
        return series with { Header = series.Header with { Microns = microns } };
    }

    public static int Count(string? text) => text is null ? 1 : Math.Max(1, int.Parse(text, CultureInfo.InvariantCulture));

    public static double? Real(string? text) => text is null ? null : double.Parse(text, CultureInfo.InvariantCulture);

    private static TiffSeries FromImageJ(TiffPages file)
    {
        ILookup<string, string> fields = file.Tags.Description.Split('\n', StringSplitOptions.TrimEntries)
            .Select(line => line.Split('=', 2))
            .ToLookup(parts => parts[0], parts => parts[^1]);
        string? Field(string key) => fields[key].FirstOrDefault();

        TiffPage page = file.First;
        int pages = TiffSeries.LikeFirst(file).Length;
        (int channels, int slices, int frames) = (Count(Field("channels")), Count(Field("slices")), Count(Field("frames")));
        double planes = (double)channels * slices * frames;

        // Bio-Formats counts the colours of a page as channels, and ImageJ does not.
        channels /= planes > pages && channels % page.SamplesPerPixel == 0 ? page.SamplesPerPixel : 1;
        TiffSeries series = TiffSeries.Of(file, planes > 1
            ? TiffAxes.OfPictures(page, ('C', channels), ('Z', slices), ('T', frames))
            : TiffAxes.OfPictures(page, (TiffAxes.Unknown, Math.Max(pages, Count(Field("images"))))));

        // Each axis may have a unit of its own, which is restated in that of X.
        string? unit = Field("unit");
        double Scale(string key) => PixelSize.MicronsIn(Field(key)) / PixelSize.MicronsIn(unit) ?? 1;
        PixelSize pixel = file.Tags.Pixel ?? new PixelSize(1, 1);
        pixel = pixel with { Height = pixel.Height * Scale("yunit") };

        // ImageJ leaves the spacing out of a calibrated stack when it is exactly 1.
        double? step = (Real(Field("spacing")) ?? (unit is null ? null : 1)) * Scale("zunit");
        return series with
        {
            Header = series.Header with
            {
                Spacing = step is { } z ? new VoxelSpacing(Math.Abs(z), pixel.Height, pixel.Width) : null,
                Microns = pixel.InMicrons(unit ?? file.Tags.Unit),
            },
        };
    }

    /// <summary>tifffile gives the shape of the array that it was handed, and its axes if it was told them.</summary>
    private static TiffSeries? FromTifffile(TiffPages file)
    {
        using JsonDocument document = JsonDocument.Parse(file.Tags.Description);
        if (!document.RootElement.TryGetProperty("shape", out JsonElement lengths))
        {
            return null;
        }

        TiffPage page = file.First;
        int[] shape = [.. lengths.EnumerateArray().Select(length => length.GetInt32())];
        string? stated = document.RootElement.TryGetProperty("axes", out JsonElement text) ? text.GetString() : null;
        double pages = shape.Aggregate(1.0, (product, length) => product * length) / page.Values;

        // Pages that were written one by one each describe only themselves.
        if (stated is null && pages <= 1)
        {
            return null;
        }

        string names = stated?.ToUpperInvariant() ?? GuessAxes(shape, page);
        if (names.Length != shape.Length || !double.IsInteger(pages) || shape.Min() < 1
            || names.Count(name => name == 'X') != 1 || names.Count(name => name == 'Y') != 1)
        {
            throw new FormatException("The shape does not fit the pages.");
        }

        TiffAxes axes = TiffAxes.OfArray(names.Zip(shape, (name, length) =>
            (name == 'S' ? 'C' : "XYZCT".Contains(name, StringComparison.Ordinal) ? name : TiffAxes.Unknown, length)).Reverse());

        // Only an axis of samples, S, can hold alpha. One that is named C holds channels, however the page is marked.
        bool endsInAlpha = names[^1] == 'S' && shape[^1] == page.SamplesPerPixel && page.Channels < page.SamplesPerPixel;
        return TiffSeries.Of(
            file, endsInAlpha ? axes with { Axes = [axes.Axes[0] with { Length = page.Channels }, .. axes.Axes.Skip(1)] } : axes);
    }

    private static string GuessAxes(int[] shape, TiffPage page)
    {
        string last = page.SamplesPerPixel > 1 ? (page.IsPlanar ? "SYX" : "YXS")
            : shape is [.., > TiffAxes.MostUnnamedChannels, _, <= TiffAxes.MostUnnamedChannels] ? $"YX{TiffAxes.Unknown}"
            : "YX";
        return last.PadLeft(shape.Length, TiffAxes.Unknown);
    }

    private static TiffSeries? FromMetaMorphStack(TiffPages file)
    {
        if (file.Tags.MetaMorphStack is not ( > 1 and int planes, double step) || file.Count > 1)
        {
            return null;
        }

        file.ExpectPages(planes);
        return file.Count == planes
            ? TiffSeries.Of(file, TiffAxes.OfPictures(file.First, (Math.Abs(step) > 0 ? 'Z' : TiffAxes.Unknown, planes)))
            : throw file.Errors.Unsupported($"it is a MetaMorph stack of {planes} planes, and compressed or cut short");
    }

    /// <summary>MetaMorph and MetaXpress describe a plane in a list of properties.</summary>
    private static PixelSize? MetaMorphCalibration(string description)
    {
        if (!description.StartsWith("<MetaData>", StringComparison.Ordinal))
        {
            return null;
        }

        ILookup<string?, string?> properties = XDocument.Parse(description).Descendants("prop")
            .ToLookup(property => (string?)property.Attribute("id"), property => (string?)property.Attribute("value"));
        string? Property(string name) => properties[$"spatial-calibration-{name}"].FirstOrDefault();
        return Property("state") != "off" && (Real(Property("x")), Real(Property("y"))) is ({ } x, { } y)
            ? new PixelSize(x, y).InMicrons(Property("units"))
            : null;
    }
}

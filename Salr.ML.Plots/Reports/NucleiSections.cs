using Salr.ML.Imaging;
using Salr.ML.Imaging.Tables;
using Salr.ML.IO;
using Salr.ML.IO.Formats;
using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Figures;
using SkiaSharp;

namespace Salr.ML.Plots.Reports;

/// <summary>The parts of a report on nuclei.</summary>
internal static class NucleiSections
{
    /// <summary>A noisy image takes a fifth of its PNG's bytes at this quality, and its outlines stay crisp.</summary>
    private const int JpegQuality = 90;

    public static string Title(IReadOnlyList<NucleiFileResult> files) =>
        $"{Words.Count(files.Sum(file => (long)file.Count), "nucleus", "nuclei")} "
        + $"in {Words.Count(files.Count(file => file.Error is null), "image")}";

    public static string Body(IReadOnlyList<NucleiFileResult> files, NucleiOptions options) =>
        Html.Element("h1", Title(files))
        + Html.Note(ColumnNames.List(files.Select(file => file.Path)))
        + Html.Warnings(Problems(files))
        + Pictures(files)
        + Measurements(files)
        + SettingsOf(options);

    private static string[] Problems(IReadOnlyList<NucleiFileResult> files) =>
    [
        .. files.Select(file => file.Error).OfType<string>(),
        .. files.SelectMany(file => file.Warnings.Select(warning => (file.Path, Warning: warning)))
            .GroupBy(item => item.Warning, item => item.Path)
            .Select(paths => $"{ColumnNames.List(paths)}: {paths.Key}"),
    ];

    private static string Pictures(IReadOnlyList<NucleiFileResult> files)
    {
        NucleiFileResult[] shown = [.. MostDoubtfulFirst(files).Where(file => !file.Preview.IsEmpty)];
        return shown.Length == 0 ? "" : Html.Element("h2", "Outlines")
            + Html.Note("Crosses are centres. Colours only tell neighbours apart.")
            + Html.NoteIf(files.Count > 1, "The most doubtful fields come first, here and in the table.")
            + Html.NoteIf(shown.Any(file => file.Layout.HasStacks), "A stack shows its middle slice.")
            + Html.NoteIf(shown.Any(file => file.Layout.HasFrames), "A series shows its first time point, and counts them all.")
            + Html.NoteIf(shown.Length < files.Count, $"These are {shown.Length} of the {Words.Count(files.Count)} images.")
            + Html.Gallery(shown.Select(file => (ToJpeg(file.Preview.Span), "jpeg", Caption(file))));
    }

    private static IEnumerable<NucleiFileResult> MostDoubtfulFirst(IEnumerable<NucleiFileResult> files) =>
        files.OrderByDescending(file => file.Quality?.Doubt ?? double.MaxValue);

    private static string Caption(NucleiFileResult file) => $"{file.Path}: {Words.Count(file.Count, "nucleus", "nuclei")}"
        + (file.Quality?.Doubt >= 1 ? $". {string.Join(' ', file.Warnings)}" : "");

    private static string Figure(double? value) => value is { } known ? Words.Fixed(known, 2) : "";

    private static byte[] ToJpeg(ReadOnlySpan<byte> png)
    {
        using SKBitmap bitmap = SKBitmap.Decode(png);
        using SKPixmap pixels = bitmap.PeekPixels();
        using SKData jpeg = pixels.Encode(
            new SKJpegEncoderOptions(JpegQuality, SKJpegEncoderDownsample.Downsample444, SKJpegEncoderAlphaOption.Ignore))!;
        return jpeg.ToArray();
    }

    private static string Measurements(IReadOnlyList<NucleiFileResult> files)
    {
        List<float> areas = [];
        List<float> volumes = [];
        string[] headings = ["Nuclei", "Split from clumps", "At the edge", "Median size", "Focus", "Saturated", "Unexplained"];
        List<Cell[]> rows = [[new("Image"), .. headings.Select(Cell.Number)]];
        foreach (NucleiFileResult file in MostDoubtfulFirst(files))
        {
            NucleusRow[] found = [.. file.Rows];
            float[] sizes = [.. found.Select(row => (float)row.Nucleus.Area).Order()];
            (file.Layout.HasStacks ? volumes : areas).AddRange(sizes);
            string unit = file.Layout.HasStacks ? "voxel" : "pixel";
            string[] figures = file.Error is not null ? ["failed", "", "", "", "", "", ""] :
            [
                Words.Count(file.Count),
                Words.Count(found.Count(row => row.Nucleus.ClumpSize > 1)),
                Words.Count(found.Count(row => row.Nucleus.TouchesEdge)),
                sizes.Length > 0 ? Words.Count((long)sizes[sizes.Length / 2], unit) : "",
                Figure(file.Quality?.Focus),
                Figure(file.Quality?.Saturated),
                Figure(file.Quality?.Unexplained),
            ];
            rows.Add([new(file.Path), .. figures.Select(Cell.Number)]);
        }

        (List<float> Sizes, string Name)[] kinds = [(areas, "area (pixels)"), (volumes, "volume (voxels)")];
        return Html.Element("h2", "Counts and sizes")
            + Html.Table(rows)
            + Html.Figures(kinds.Where(kind => kind.Sizes.Count > 0)
                .Select(kind => NucleiPlots.Histogram([.. kind.Sizes.Order()], kind.Name)));
    }

    private static string SettingsOf(NucleiOptions options) =>
        Html.Element("h2", "Settings")
        + Html.Facts([
            ("Images",
                options.IsMask ? "masks" : options.Stain == Stain.Fluorescence ? "fluorescence" : "haematoxylin and eosin"),
            ("Channel", options.Channel is { } channel ? Words.Count(channel) : "chosen for each image"),
            ("Radius", options.Radius is { } radius ? $"{Words.Brief(radius)} pixels" : "estimated for each image"),
            ("Seed", Words.Fixed(options.Seed, 0))])
        + Settings.All(options);
}

using Salr.ML.Imaging.Foreground;

namespace Salr.ML.Imaging.Quality;

/// <summary>Judges fields. The warnings hold no figures, so that a plate of like fields can be told in one line.</summary>
internal static class Doubts
{
    public const string Inverted =
        "The nuclei are darker than their ground, and were read that way. Say so with --dark, or NucleiOptions.Dark.";

    private const string Empty = "No nuclei were found.";
    private const string Blurred = "The field is out of focus, so outlines and counts are less sure.";
    private const string Clipped = "The nuclei are saturated, so their intensities are too low.";
    private const string Stray = "Much of the stained area lies in no nucleus. Look at the overlay for missed nuclei.";
    private const string Unlike = "Much of what was found does not look like nuclei of one size. Look at the overlay.";
    private const string OddSize = "Its nuclei are far from the batch's in size. Look at the overlay, or give --radius.";

    // Each limit trades missed faults against warnings of fields that are read well. The benchmark "spoiled" counts both.
    private const double LeastFocus = 0.15;
    private const double MostSaturated = 0.15;
    private const double MostUnexplained = 0.25;
    private const double LeastLikeness = 0.35;

    // A batch has a size of its own if three quarters of its fields, and this many at least, lie within the ratio of it.
    private const double SizeRatio = 1.4;
    private const int FewestAlike = 4;

    public static (FieldQuality Quality, string[] Warnings) Of(Survey? survey, int[] labels, Nucleus[] nuclei, MaskGrid grid)
    {
        if (nuclei.Length == 0)
        {
            return (new FieldQuality { Doubt = 1 }, [Empty]);
        }

        int[] areas = [.. nuclei.Select(nucleus => nucleus.Area).Order()];
        double radius = Ball.Radius(areas[areas.Length / 2] * grid.VoxelVolume, grid.Dimensions);
        if (survey is null)
        {
            return (new FieldQuality { Radius = radius }, []);
        }

        var figures = new FieldFigures(survey.Signal, labels);
        var quality = new FieldQuality
        {
            Radius = radius,
            Focus = figures.Focus(nuclei, radius),
            Saturated = figures.Saturated(nuclei),
            Unexplained = figures.Unexplained(survey),
        };
        (double? Doubt, string Warning)[] doubts =
        [
            (2 - (quality.Focus / LeastFocus), Blurred),
            (quality.Saturated / MostSaturated, Clipped),
            (quality.Unexplained / MostUnexplained, Stray),
            (2 - (survey.Explained / LeastLikeness), Unlike),
        ];
        return (
            quality with { Doubt = doubts.Max(item => item.Doubt) ?? 0 },
            [.. doubts.Where(item => item.Doubt >= 1).Select(item => item.Warning)]);
    }

    /// <summary>Warns of the fields whose size is odd for their batch. A batch of mixed magnification has no odd size.</summary>
    public static NucleiFileResult[] AmongOthers(NucleiFileResult[] files)
    {
        double[] radii = [.. files.Select(file => file.Quality?.Radius).OfType<double>().Order()];
        double Oddness(double radius) => Math.Abs(Math.Log(radius / radii[radii.Length / 2], SizeRatio));
        if (radii.Count(radius => Oddness(radius) < 1) < Math.Max(FewestAlike, 0.75 * radii.Length))
        {
            return files;
        }

        return Array.ConvertAll(files, file => file.Quality is { Radius: { } radius } quality && Oddness(radius) >= 1
            ? new NucleiFileResult(file)
            {
                Quality = quality with { Doubt = Math.Max(quality.Doubt, Oddness(radius)) },
                Warnings = [.. file.Warnings, OddSize],
            }
            : file);
    }
}

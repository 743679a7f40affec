using Salr.ML.Imaging;
using Salr.ML.Imaging.Files;

namespace Salr.ML.Plots.Explorer.Cells;

/// <summary>A field's image, and its nuclei as they were found again.</summary>
internal sealed record FoundField(MicroscopeImage Image, NucleiResult Nuclei)
{
    /// <summary>
    /// The nucleus that a row speaks of, or null if it was not found again with that centre and length. An outline that
    /// is not the one measured would mislead.
    /// </summary>
    public Nucleus? Match(NucleusSpot spot)
    {
        double slack = 0.5 + (0.02 * spot.Length);
        return Nuclei.Nuclei.FirstOrDefault(nucleus =>
            double.Hypot(nucleus.X - spot.X, nucleus.Y - spot.Y) < slack
            && Math.Abs(nucleus.Z - spot.Z) < 1
            && Math.Abs(nucleus.MajorAxis - spot.Length) < 2 * slack);
    }
}

/// <summary>
/// Opens the fields that rows name, and finds their nuclei again. A table says neither how its nuclei were found nor which files
/// hold its other channels, so both are learnt from one field, as whatever repeats that field's rows.
/// </summary>
internal sealed class FieldFinder(IEnumerable<string> tables, Workers workers)
{
    private readonly string[] _folders = [.. tables.Select(table => Path.GetDirectoryName(table) ?? "").Distinct()];

    /// <summary>
    /// The path of an image: as written, or from a table's folder. A table and its images may have moved, or have come from
    /// another system, so the leading folders are dropped one by one. Null if it is not found.
    /// </summary>
    public string? Locate(string image)
    {
        string[] names = image.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries);
        IEnumerable<string> moved = Enumerable.Range(0, names.Length)
            .SelectMany(dropped => _folders.Select(folder => Path.Join([folder, .. names[dropped..]])));

        // Merely to look for a file on another computer would send that one the user's credentials.
        bool isRemote = image is ['/' or '\\', '/' or '\\', ..];
        return (isRemote ? moved : moved.Prepend(image)).FirstOrDefault(path => File.Exists(ImageName.Parse(path).File));
    }

    /// <summary>The options that best repeat the rows of one field.</summary>
    public NucleiOptions Learn(string path, NucleusSpot[] spots)
    {
        MicroscopeImage image = MicroscopeImage.Load(path, spots[0].Frame);
        (NucleiOptions Options, FoundField? Field, int Matches) best = (new NucleiOptions(), null, -1);
        foreach (NucleiOptions options in Guesses(image).TakeWhile(_ => 2 * best.Matches <= spots.Length))
        {
            if (TryDetect(image, options) is { } field && spots.Count(spot => field.Match(spot) is not null) is int matches
                && matches > best.Matches)
            {
                best = (options, field, matches);
            }
        }

        bool lacksChannels = best.Field is not null && image.ChannelCount == 1 && spots[0].Channels.Length > 1;
        return lacksChannels ? best.Options with { Channels = SiblingFiles.Find(path, spots, best.Field!) } : best.Options;
    }

    public FoundField Open(string path, int frame, NucleiOptions options) =>
        Detect(MicroscopeImage.LoadField(path, options.Channels, frame), options with { NumberOfThreads = 1 });

    private static IEnumerable<NucleiOptions> Guesses(MicroscopeImage image)
    {
        int?[] channels = [null, .. Enumerable.Range(1, image.ChannelCount > 1 ? image.ChannelCount : 0).Cast<int?>()];
        return
        [
            .. channels.Select(channel => new NucleiOptions { Channel = channel }),
            new() { Stain = Stain.HaematoxylinEosin },
            new() { Dark = true },
            new() { IsMask = true },
            NucleiOptions.Paper,
        ];
    }

    private FoundField Detect(MicroscopeImage image, NucleiOptions options) =>
        new(image, NucleiDetector.Detect(image, options with { Measure = NucleiMeasures.None }, workers.Cancellation));

    private FoundField? TryDetect(MicroscopeImage image, NucleiOptions options)
    {
        try
        {
            return Detect(image, options with { NumberOfThreads = workers.Threads });
        }
        catch (InvalidDataException)
        {
            // The guess does not suit this image, as H&E does not suit a grey one.
            return null;
        }
    }
}

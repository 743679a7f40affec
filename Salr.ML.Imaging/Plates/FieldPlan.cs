using Salr.ML.Imaging.Files;

namespace Salr.ML.Imaging.Plates;

/// <summary>The fields that some files and folders hold, in order. A field that cannot be read is listed all the same.</summary>
internal sealed record FieldPlan(Field[] Fields, string[] Warnings)
{
    public static FieldPlan Make(
        IReadOnlyList<string> paths, NucleiOptions options, bool isRecursive, CancellationToken cancellation)
    {
        if (paths.Count == 0 || paths.Any(string.IsNullOrWhiteSpace))
        {
            throw new ArgumentException("Name at least one image or folder, and no empty name.");
        }

        ChannelList? channels = options.ChannelList;
        ImageName[] names =
            [.. paths.SelectMany(path => NamesAt(path, isRecursive, skipsByProducts: isRecursive || channels is not null))
            .DistinctBy(name => (ImageFolders.FullPath(name.File), name.Series))];
        List<string> warnings = [];
        Field[] listed = channels is { IsFileEach: true }
            ? JoinChannels(names, channels, warnings)
            : [.. names.Select(name => new Field(name.File, [name.File]) { Series = name.Series })];
        (Field Field, string? Shared)[][] probed =
            Workers.Of(options.NumberOfThreads, cancellation).Map(listed.Length, i => SeriesOf(listed[i]));

        // A series that is spread over files is met in each of them.
        Field[] fields = [.. probed.SelectMany(series => series)
            .DistinctBy(series => series.Shared ?? $"{ImageFolders.FullPath(series.Field.Path)}\0{series.Field.Series ?? 0}")
            .Select(series => series.Field)];
        if (channels is not { IsFileEach: true } && !options.IsMask
            && ChannelHint.For(fields.Select(field => field.Path)) is { } flag)
        {
            warnings.Add($"These look like one file a channel, and each was taken for a field of its own. {Advice(flag)}");
        }

        warnings.AddRange(options.NamesWells ? CheckWells(fields, options.NamePattern) : []);
        return new FieldPlan(fields, [.. warnings]);
    }

    private static string Advice(string flag) => $"To join them, add {flag} with the nuclear stain first, and names of your own.";

    private static ImageName[] NamesAt(string path, bool isRecursive, bool skipsByProducts)
    {
        if (!Directory.Exists(path))
        {
            return [ImageName.Parse(path)];
        }

        ImageName[] names = [.. (isRecursive ? ImageFolders.Walk(path) : ImageFolders.FilesIn(path))
            .Where(file => !skipsByProducts || !ImageFolders.IsByProduct(file))
            .Select(file => new ImageName(file, null))];
        return names.Length > 0
            ? names
            : throw new InvalidDataException(
                $"The folder {path} holds no TIFF, PNG or JPEG file."
                + (isRecursive ? "" : " Folders within it are searched only with --recursive."));
    }

    private static Field[] JoinChannels(ImageName[] names, ChannelList channels, List<string> warnings)
    {
        var files = new ChannelFiles(channels);

        // A shell's *.tif names the thumbnails too.
        ILookup<bool, ImageName> byPart = names.Where(name => !ImageFolders.IsByProduct(name.File))
            .ToLookup(name => files.Identify(name.File) is not null || !File.Exists(name.File));
        string parts = string.Join(", ", channels.Parts);
        if (!byPart.Contains(true))
        {
            string? flag = ChannelHint.For(names.Select(name => name.File));
            throw new InvalidDataException(
                $"No file has any of {parts} in its name; the first is {names[0]}.{(flag is null ? "" : $" {Advice(flag)}")}");
        }

        if (byPart.Contains(false))
        {
            warnings.Add($"Files with none of {parts} in their names were left out ({byPart[false].Count()}), "
                + $"such as {byPart[false].First()}.");
        }

        return [.. byPart[true].Select(name => files.FieldOf(name.File) with { Series = name.Series })
            .DistinctBy(field => (field.Path, field.Series))];
    }

    private static (Field Field, string? Shared)[] SeriesOf(Field field)
    {
        try
        {
            using ImageFile file = ImageFile.Open(new ImageName(field.Path, field.Series));
            field = field with
            {
                Size = (file.Header.Extent.Count, file.Header.Channels * field.Files.Count),
                IsSpread = file.OtherFiles.Any(),
            };
            return field.Series is null && file.SeriesCount > 1
                ? [.. Enumerable.Range(0, file.SeriesCount)
                    .Select(series => (field with { Series = series }, file.SharedIdentity(series)))]
                : [(field, file.SharedIdentity(field.Series ?? 0))];
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // Whatever the file provokes, it does so again when its turn comes, and is reported then.
            return [(field, null)];
        }
    }

    private static IEnumerable<string> CheckWells(Field[] fields, string? pattern)
    {
        ILookup<WellSite?, string> byPlace =
            fields.Select(field => field.Path).Distinct().ToLookup(path => PlateNames.Locate(path, pattern));
        if (byPlace.Contains(null) && (pattern is not null || byPlace.Count > 1))
        {
            yield return $"Some names give no well ({byPlace[null].Count()}), such as {byPlace[null].First()}.";
        }

        if (byPlace.FirstOrDefault(files => files.Key is { Well: not "", Site: not "" } && files.Count() > 1) is { } twins)
        {
            yield return $"Some fields share a plate, well and site, such as {twins.First()} and {twins.ElementAt(1)}. " +
                "Each is measured alone, so if they are planes or time points, a nucleus has a row in each. " +
                "If they are other plates, say how to tell them apart with --name-pattern.";
        }
    }
}

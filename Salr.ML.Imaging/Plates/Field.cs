using Salr.ML.Imaging.Files;

namespace Salr.ML.Imaging.Plates;

/// <summary>One field of view, and the files that it is read from.</summary>
/// <param name="Path">Its file; with a file a channel, the first channel's.</param>
/// <param name="Files">A file a channel, or the one that holds them all.</param>
internal sealed record Field(string Path, IReadOnlyList<string> Files)
{
    /// <summary>Which series of its files it is, from 0; null where they have only one, or it was not said.</summary>
    public int? Series { get; init; }

    /// <summary>Why it cannot be read, in a message that starts with its name.</summary>
    public string? Error { get; init; }

    /// <summary>Its size by its header, or nothing if that cannot be read.</summary>
    public (long Voxels, int Channels) Size { get; init; }

    /// <summary>Whether its header refers to further files, as an OME series may.</summary>
    public bool IsSpread { get; init; }

    /// <summary>Its name in the table's <c>image</c> column.</summary>
    public string Name => new ImageName(Path, Series).ToString();

    /// <summary>The field of which a name in the table's <c>image</c> column speaks.</summary>
    public static Field Named(string name, ChannelList? channels)
    {
        (string path, int? series) = ImageName.Parse(name);
        Field field = channels is { IsFileEach: true } ? new ChannelFiles(channels).FieldOf(path) : new Field(path, [path]);

        // Were any of its files to stand for a field, a list of all files would give each nucleus several times.
        return field.Error is null && System.IO.Path.GetFileName(field.Path) != System.IO.Path.GetFileName(path)
            ? throw new InvalidDataException(
                $"{path} is not the first channel of its field. "
                + "Name each field once, by that file, as NucleiBatch.ListFields does.")
            : field with { Series = series };
    }

    public ImageFile Open(ChannelList? channels) =>
        Error is not null ? throw new InvalidDataException(Error)
        : channels is { IsFileEach: true } ? new ChannelSet(
            [.. Files.Select(file => new ImageName(file, Series))], channels.Names)
        : ImageFile.Open(new ImageName(Path, Series));
}

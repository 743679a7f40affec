namespace Salr.ML.Imaging;

/// <summary>What a <see cref="NucleiBatch"/> does with each file.</summary>
public sealed record NucleiBatchOptions
{
    /// <summary>How nuclei are found. Unless it gives a radius, each image's is estimated from that image alone.</summary>
    public NucleiOptions Detection { get; init; } = new();

    /// <summary>Whether to search the folders within folders. Thumbnails, label images and overlays are then skipped.</summary>
    public bool Recursive { get; init; }

    /// <summary>A folder for each image's NAME.labels.tif; or, for one image, a file that ends in .tif.</summary>
    public string? LabelsPath { get; init; }

    /// <summary>A folder for each image's NAME.overlay.png; or, for one image, a file that ends in .png.</summary>
    public string? OverlayPath { get; init; }

    /// <summary>
    /// A folder that keeps each finished file's measurements. With it a batch can be resumed, and its table is read from
    /// there and takes no memory.
    /// </summary>
    public string? CheckpointFolder { get; init; }

    /// <summary>
    /// Whether to take over the results in <see cref="CheckpointFolder"/> whose file and options have not changed.
    /// </summary>
    public bool Resume { get; init; }

    /// <summary>
    /// How many of the first files get a <see cref="NucleiFileResult.Preview"/>, and of the most doubtful ones.
    /// </summary>
    public int Previews { get; init; }

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Detection);
        Detection.Validate();
        Guard.AtLeast(Previews, 0, nameof(Previews));
        if (Resume && CheckpointFolder is null)
        {
            throw new ArgumentException("Resume needs a CheckpointFolder.");
        }
    }
}

namespace Salr.ML.Imaging.Files;

/// <summary>
/// An axis of a TIFF's values: X, Y, Z, C or T, its length, and the number of values from one step to the next.
/// </summary>
internal readonly record struct TiffAxis(char Name, int Length, double Stride);

/// <summary>
/// What a TIFF's values stand for, when its pages are taken as one long array. An axis may be listed twice, as C is where
/// each of several pages holds several samples; the first changes fastest.
/// </summary>
internal sealed record TiffAxes(IReadOnlyList<TiffAxis> Axes)
{
    /// <summary>The name of an axis that the file does not explain.</summary>
    public const char Unknown = '?';

    /// <summary>Up to this many unnamed planes are likelier to be stains than a stack thick enough to hold a nucleus.</summary>
    public const int MostUnnamedChannels = 5;

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The number of values from the first to the last.</summary>
    public double Span => 1 + Axes.Sum(axis => (axis.Length - 1) * axis.Stride);

    /// <summary>Pages that are pictures, each of whose samples is a channel.</summary>
    /// <param name="page">Their form.</param>
    /// <param name="across">The axes across pages, the one that changes fastest first.</param>
    public static TiffAxes OfPictures(TiffPage page, params IEnumerable<(char Name, int Length)> across)
    {
        List<TiffAxis> axes =
        [
            new('X', page.Width, page.Stride),
            new('Y', page.Height, (double)page.Width * page.Stride),
            new('C', page.Channels, page.IsPlanar ? (double)page.Width * page.Height : 1),
        ];
        return new TiffAxes([.. axes, .. Nested(page.Values, across)]).WithGuesses();
    }

    /// <summary>An array that was cut into pages with no regard to its axes.</summary>
    /// <param name="axes">Its axes, the one that changes fastest first.</param>
    public static TiffAxes OfArray(IEnumerable<(char Name, int Length)> axes) => new TiffAxes(Nested(1, axes)).WithGuesses();

    public int LengthOf(char name) =>
        int.CreateSaturating(Axes.Where(axis => axis.Name == name).Aggregate(1.0, (product, axis) => product * axis.Length));

    /// <summary>The number of values before a place on one axis.</summary>
    public long OffsetOf(char name, int place)
    {
        long offset = 0;
        foreach (TiffAxis axis in Axes.Where(axis => axis.Name == name))
        {
            offset += (long)axis.Stride * (place % axis.Length);
            place /= axis.Length;
        }

        return offset;
    }

    public long OffsetOf(int channel, int slice, int frame) =>
        OffsetOf('C', channel) + OffsetOf('Z', slice) + OffsetOf('T', frame);

    /// <summary>Whether each plane is one sample of one page.</summary>
    public bool FollowsPages(TiffPage page) =>
        LengthOf('X') == page.Width && LengthOf('Y') == page.Height
        && (page.Width == 1 || OffsetOf('X', 1) == page.Stride)
        && (page.Height == 1 || OffsetOf('Y', 1) == (long)page.Width * page.Stride);

    private static List<TiffAxis> Nested(double stride, IEnumerable<(char Name, int Length)> lengths)
    {
        List<TiffAxis> axes = [];
        foreach ((char name, int length) in lengths.Where(axis => axis.Length > 1))
        {
            axes.Add(new TiffAxis(name, length, stride));
            stride *= length;
        }

        return axes;
    }

    private TiffAxes WithGuesses()
    {
        TiffAxis[] axes = [.. Axes];
        List<string> guesses = [];
        for (int i = 0; i < axes.Length; i++)
        {
            if (axes[i].Name == Unknown)
            {
                bool Lacks(char name) => !axes.Any(axis => axis.Name == name && axis.Length > 1);
                char name = axes[i].Length <= MostUnnamedChannels && Lacks('C') ? 'C' : Lacks('Z') ? 'Z' : 'T';
                axes[i] = axes[i] with { Name = name };
                guesses.Add($"{axes[i].Length} {(name == 'C' ? "channels" : name == 'Z' ? "slices of depth" : "time points")}");
            }
        }

        return guesses.Count == 0 ? this : new TiffAxes(axes)
        {
            Warnings = [$"It does not say what its planes are, and they were read as {string.Join(" and ", guesses)}. " +
                "If that is wrong, save it as an ImageJ hyperstack or an OME-TIFF."],
        };
    }
}

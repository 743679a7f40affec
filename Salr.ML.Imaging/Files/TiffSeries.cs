namespace Salr.ML.Imaging.Files;

/// <summary>Where a plane is stored: in one sample of one page of a file, which is null for the open one.</summary>
internal readonly record struct PlaneAddress(string? File, int Page, int Sample);

/// <summary>One image of a TIFF, and where its planes lie.</summary>
/// <param name="Header">Its size and metadata.</param>
/// <param name="Form">The form of its pages.</param>
/// <param name="Locate">Finds a plane from its channel, slice and time point.</param>
internal sealed record TiffSeries(ImageHeader Header, TiffPage Form, Func<int, int, int, PlaneAddress> Locate)
{
    /// <summary>Where a plane is spread over many pages: the axes, and the pages that they run through.</summary>
    public (TiffAxes Axes, int[] Pages)? Scattered { get; init; }

    /// <summary>The pages of the open file that this series or another accounts for.</summary>
    public IEnumerable<int> UsedPages { get; init; } = [];

    public IReadOnlyList<string> OtherFiles { get; init; } = [];

    /// <summary>The series that some axes make of the pages that are like the first.</summary>
    public static TiffSeries Of(TiffPages file, TiffAxes axes)
    {
        TiffPage form = file.First;
        double needed = Math.Ceiling(axes.Span / form.Values);
        file.ExpectPages(needed);
        int[] pages = LikeFirst(file);
        if (needed > pages.Length)
        {
            throw file.Errors.CutShort($"its metadata describes {needed} pages, and it holds {pages.Length}");
        }

        var header = new ImageHeader(new Extent(axes.LengthOf('X'), axes.LengthOf('Y'), axes.LengthOf('Z')), axes.LengthOf('C'))
        {
            Frames = axes.LengthOf('T'),
            IsColor = form.IsColor && axes.LengthOf('C') == 3 && axes.OffsetOf('C', 2) < form.Values,
            Warnings = axes.Warnings,
        };
        return new TiffSeries(header, form, Locate)
        {
            Scattered = axes.FollowsPages(form) ? null : (axes, pages[..(int)needed]),
            UsedPages = pages[..(int)needed],
        };

        PlaneAddress Locate(int channel, int slice, int frame)
        {
            (long page, long within) = Math.DivRem(axes.OffsetOf(channel, slice, frame), (long)form.Values);
            return new PlaneAddress(null, pages[page], (int)(form.IsPlanar ? within / form.Width / form.Height : within));
        }
    }

    /// <summary>The series of a file that does not say what its pages are.</summary>
    public static TiffSeries Unnamed(TiffPages file) =>
        Of(file, TiffAxes.OfPictures(file.First, (TiffAxes.Unknown, LikeFirst(file).Length)));

    public static int[] LikeFirst(TiffPages file) => [.. file.FullSize.Where(page => file.FormOf(page) == file.First)];

    public TiffSeries Warn(string warning) => this with { Header = Header with { Warnings = [warning, .. Header.Warnings] } };
}

using System.Text.Json;
using System.Xml;

namespace Salr.ML.Imaging.Files;

/// <summary>One series of a TIFF. Every page and sample of the file is read, or else named in a warning.</summary>
internal sealed class TiffFile : ImageFile
{
    private readonly TiffPages _pages;
    private readonly TiffSeries _series;
    private OmeDocument? _ome;

    public TiffFile(ImageName name, FileStream stream)
    {
        _pages = new TiffPages(name.File, stream);
        (_series, int leftOver) = Describe(name);
        ImageHeader header = _series.Header;
        _pages.Errors.CheckSize(header.Extent, header.Channels, _series.Form.BytesPerSample);
        List<string> warnings = [.. header.Warnings];
        if (leftOver > 0)
        {
            warnings.Add($"Pages that its metadata does not describe, or unlike the first, were left out ({leftOver}).");
        }

        if (name.Series is null && SeriesCount > 1)
        {
            warnings.Add($"It holds {SeriesCount} series, and only the first was read. Add #2 to its name for the second.");
        }

        Header = header with
        {
            Path = name.ToString(),
            ChannelNames = header.ChannelNames.Count == header.Channels ? header.ChannelNames : [],
            Spacing = header.Spacing is { IsUsable: true } ? header.Spacing : null,
            Warnings = warnings,
        };
    }

    public override ImageHeader Header { get; }

    public override int SeriesCount => _ome?.Count ?? 1;

    public override IEnumerable<string> OtherFiles => _series.OtherFiles;

    public override string? SharedIdentity(int series) => _ome?.SharedIdentity(series);

    public override MicroscopeImage Read(int frame)
    {
        Samples[] channels = [.. Enumerable.Range(0, Header.Channels).Select(_ => _series.Form.Allocate(Header.Extent.Count))];
        if (_series.Scattered is var (axes, pages))
        {
            Gather(axes, pages, frame, channels);
            return new MicroscopeImage(Header, channels);
        }

        var planes = new List<(PlaneAddress Address, SampleTarget Target)>();
        for (int slice = 0; slice < Header.Extent.Depth; slice++)
        {
            planes.AddRange(channels.Select((samples, channel) =>
                (_series.Locate(channel, slice, frame), new SampleTarget(samples, slice * Header.Extent.SliceCount))));
        }

        bool losesAlpha = false;
        foreach (var inFile in planes.GroupBy(plane => plane.Address.File))
        {
            using FileStream? stream = inFile.Key is null ? null : OpenStream(inFile.Key);
            using TiffPages? other = stream is null ? null : new TiffPages(inFile.Key!, stream);
            foreach (var inPage in inFile.GroupBy(plane => plane.Address.Page))
            {
                losesAlpha |= ReadPage(other ?? _pages, inPage.Key, inPage);
            }
        }

        const string Alpha = "It has a sample that is marked as transparency and varies, which was left out. " +
            "If that is a stain, save the file as an ImageJ hyperstack or an OME-TIFF.";
        return new MicroscopeImage(losesAlpha ? Header with { Warnings = [.. Header.Warnings, Alpha] } : Header, channels);
    }

    public override void Dispose() => _pages.Dispose();

    private (TiffSeries Series, int LeftOverPages) Describe(ImageName name)
    {
        try
        {
            _ome = OmeDocument.IsIn(_pages.Tags.Description) && new OmeDocument(_pages) is { Count: > 0 } ome ? ome : null;
            return Counted(name.Series >= SeriesCount ? throw NoSuchSeries(name, SeriesCount)
                : _ome is null ? TiffDialects.Read(_pages)
                : OmeSeries.Read(_ome, _pages, name.Series ?? 0));
        }
        catch (Exception error)
            when (error is XmlException or JsonException or FormatException or InvalidOperationException or OverflowException)
        {
            _ome = null;
            return name.Series > 0
                ? throw _pages.Errors.Damaged("its metadata cannot be read")
                : Counted(TiffSeries.Unnamed(_pages).Warn("Its metadata cannot be read."));
        }

        (TiffSeries, int) Counted(TiffSeries series) => (series, _pages.FullSize.Except(series.UsedPages).Count());
    }

    /// <summary>Returns whether the page has a sample of alpha that holds a picture.</summary>
    private bool ReadPage(TiffPages file, int page, IEnumerable<(PlaneAddress Address, SampleTarget Target)> planes)
    {
        TiffPage form = _series.Form;
        if (file.FormOf(page) != form)
        {
            throw file.Errors.Damaged($"its page {page + 1} differs in size or type from the other planes of {Header.Path}");
        }

        var targets = new SampleTarget?[form.SamplesPerPixel];
        foreach ((PlaneAddress address, SampleTarget target) in planes)
        {
            // Metadata may give one page as several planes.
            if (targets[address.Sample] is not null)
            {
                file.Read(page, targets);
            }

            targets[address.Sample] = target;
        }

        List<Samples> alphas = [];
        for (int sample = form.Channels; sample < targets.Length; sample++)
        {
            if (targets[sample] is null)
            {
                alphas.Add(form.Allocate(form.Width * form.Height));
                targets[sample] = new SampleTarget(alphas[^1], 0);
            }
        }

        file.Read(page, targets);
        return alphas.Exists(alpha => !alpha.IsFlat());
    }

    /// <summary>Reads the pages that a time point runs through as one array, and picks each channel's values from it.</summary>
    private void Gather(TiffAxes axes, int[] pages, int frame, Samples[] channels)
    {
        TiffPage form = _series.Form;
        Extent extent = Header.Extent;
        long[] columns = [.. Enumerable.Range(0, extent.Width).Select(x => axes.OffsetOf('X', x))];
        long last =
            axes.OffsetOf(channels.Length - 1, extent.Depth - 1, frame) + axes.OffsetOf('Y', extent.Height - 1) + columns[^1];
        int firstPage = (int)(axes.OffsetOf('T', frame) / form.Values);
        int pageCount = (int)(last / form.Values) - firstPage + 1;
        _pages.Errors.CheckSize(new Extent(int.CreateSaturating(form.Values), pageCount), 1, form.BytesPerSample);
        int perPage = (int)form.Values;
        Samples all = form.Allocate(perPage * pageCount);
        for (int page = 0; page < pageCount; page++)
        {
            int step = form.IsPlanar ? form.Width * form.Height : 1;
            _pages.Read(pages[firstPage + page], [.. Enumerable.Range(0, form.SamplesPerPixel)
                .Select(sample => new SampleTarget(all, (page * perPage) + (sample * step), form.Stride))]);
        }

        foreach ((int channel, Samples target) in channels.Index())
        {
            for (int row = 0; row < extent.Rows; row++)
            {
                long start = axes.OffsetOf(channel, row / extent.Height, frame) + axes.OffsetOf('Y', row % extent.Height)
                    - ((long)firstPage * perPage);
                for (int x = 0; x < extent.Width; x++)
                {
                    all.Bytes((int)(start + columns[x]), 1).CopyTo(target.Bytes((row * extent.Width) + x, 1));
                }
            }
        }
    }
}

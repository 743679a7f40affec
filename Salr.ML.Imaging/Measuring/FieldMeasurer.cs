namespace Salr.ML.Imaging.Measuring;

/// <summary>A field's nuclei with all that was asked of them.</summary>
internal sealed record MeasuredField(Nucleus[] Nuclei)
{
    /// <summary>The names of each nucleus's <see cref="Nucleus.Measurements"/>, which a field with no nuclei has too.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>The channels, from 0, in which foci were sought, each with those found.</summary>
    public IReadOnlyList<(int Channel, Spot[] Spots)> Foci { get; init; } = [];

    public IReadOnlyList<Spot> Micronuclei { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>Takes the measurements that <see cref="NucleiOptions.Measure"/> and a pixel size add to the usual ones.</summary>
internal sealed class FieldMeasurer
{
    private readonly MicroscopeImage _image;
    private readonly NucleiOptions _options;
    private readonly int[] _labels;
    private readonly MaskGrid _grid;
    private readonly MaskObject[] _regions;
    private readonly Nucleus[] _nuclei;
    private readonly ParallelOptions _parallel;

    // Each column's values, a nucleus each. The order is the table's.
    private readonly OrderedDictionary<string, double[]> _columns = [];
    private readonly List<string> _warnings = [];
    private Background[] _backgrounds = [];
    private double[][] _levels = [];

    private FieldMeasurer(
        MicroscopeImage image, SplitResult split, byte[] mask, MaskGrid grid, NucleiOptions options, ParallelOptions parallel)
    {
        _image = image;
        _options = options;
        _labels = split.Labels;
        _grid = grid;
        _parallel = parallel;
        _regions = RegionMeasurer.Regions(split, mask, grid, out int[] clumpSizes);
        _nuclei =
            RegionMeasurer.Measure(split, _regions, clumpSizes, grid, options.MeasuresIntensity ? image.Channels : [], parallel);
    }

    private double TypicalRadius => Median(_regions.Select(region => NucleusPatch.RadiusOf(region, _grid)));

    /// <param name="image">The field.</param>
    /// <param name="split">Its labels and their centres.</param>
    /// <param name="mask">Non-zero exactly where the labels are.</param>
    /// <param name="grid">The size and spacing of both.</param>
    /// <param name="options">What to measure.</param>
    /// <param name="parallel">Threads and cancellation.</param>
    public static MeasuredField Measure(
        MicroscopeImage image, SplitResult split, byte[] mask, MaskGrid grid, NucleiOptions options, ParallelOptions parallel)
    {
        var measurer = new FieldMeasurer(image, split, mask, grid, options, parallel);
        return options is { Measure: NucleiMeasures.None, PixelSize: null }
            ? new MeasuredField(measurer._nuclei)
            : measurer.Extend(mask);
    }

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        return sorted.ElementAtOrDefault(sorted.Length / 2);
    }

    private MeasuredField Extend(byte[] mask)
    {
        AddMicrons();
        var field = new MeasuredField(_nuclei);
        if (_options.Measure != NucleiMeasures.None)
        {
            SubtractBackgrounds(mask);
            int nuclear = Foreground.NuclearChannel.Choose(_image, _options);
            int[] markers = _image.ChannelCount == 1
                ? [nuclear]
                : [.. Enumerable.Range(0, _image.ChannelCount).Except([nuclear])];
            if (_options.Measure.HasFlag(NucleiMeasures.Foci))
            {
                field = field with { Foci = AddFoci(markers), Micronuclei = _options.IsMask ? [] : AddMicronuclei(nuclear) };
            }

            if (_options.Measure.HasFlag(NucleiMeasures.Ring))
            {
                AddRings(markers);
            }

            if (_options.Measure.HasFlag(NucleiMeasures.Texture))
            {
                AddTextures(_options.IsMask ? markers : [nuclear]);
            }
        }

        return field with
        {
            Nuclei = [.. _nuclei.Select((nucleus, i) => nucleus with
            {
                Measurements = _columns.ToDictionary(column => column.Key, column => column.Value[i]).AsReadOnly(),
            })],
            Columns = [.. _columns.Keys],
            Warnings = _warnings,
        };
    }

    private void AddMicrons()
    {
        PixelSize? known = _options.PixelSize is { } given ? new PixelSize(given, given * _grid.AspectY) : _image.Header.Microns;
        if (known is not var (width, height))
        {
            _warnings.Add(
                "It gives no pixel size, so sizes are in pixels only. Set it with --pixel-size, or NucleiOptions.PixelSize.");
            return;
        }

        void Add(string name, Func<Nucleus, double> value) => _columns.Add(name, [.. _nuclei.Select(value)]);
        if (_grid.Depth > 1)
        {
            Add("volume_um3", nucleus => nucleus.Area * width * height * width * _grid.AspectZ);
        }
        else
        {
            Add("area_um2", nucleus => nucleus.Area * width * height);
            Add("perimeter_um", nucleus => nucleus.Perimeter * width);
        }

        Add("major_axis_um", nucleus => nucleus.MajorAxis * width);
        Add("minor_axis_um", nucleus => nucleus.MinorAxis * width);
        if (_grid.Depth == 1 && Math.Abs((height / width) - 1) > 0.01)
        {
            _warnings.Add("Its pixels are not square. Areas in microns allow for that, but lengths and shapes do not.");
        }
    }

    private void SubtractBackgrounds(byte[] mask)
    {
        double radius = TypicalRadius;
        _backgrounds = new Background[_image.ChannelCount];
        Parallel.For(0, _backgrounds.Length, _parallel, channel =>
            _backgrounds[channel] = new Background(_image.Channels[channel], mask, _grid, radius));
        _levels = Array.ConvertAll(
            _backgrounds, background => Array.ConvertAll(_nuclei, nucleus => background.At(nucleus.X, nucleus.Y, nucleus.Z)));
        for (int channel = 0; channel < _levels.Length; channel++)
        {
            _columns.Add(NameOf("background", channel), _levels[channel]);
        }

        foreach ((int i, Nucleus nucleus) in _nuclei.Index())
        {
            _nuclei[i] = nucleus with
            {
                Intensities = [.. nucleus.Intensities.Select((stored, channel) => stored with
                {
                    Mean = stored.Mean - _levels[channel][i],
                    Sum = stored.Sum - (_levels[channel][i] * nucleus.Area),
                })],
            };
        }
    }

    private (int, Spot[])[] AddFoci(int[] channels)
    {
        List<Spot>[][] found = [.. channels.Select(_ => new List<Spot>[_nuclei.Length])];
        AddColumns(["foci", _grid.Depth > 1 ? "foci_volume" : "foci_area", "foci_mean"], channels, i =>
        {
            var patch = new NucleusPatch(_regions[i], _grid, FociFinder.Margin);
            var finder = new FociFinder(patch);
            return channel =>
            {
                // Whole numbers hide a noise of under half a step.
                Samples samples = _image.Channels[channel];
                double leastNoise = Math.Max(_backgrounds[channel].Noise, samples.AreWhole ? 0.5 : 0);
                List<Spot> foci = finder.Find(patch.Read(samples, _levels[channel][i]), leastNoise);
                found[Array.IndexOf(channels, channel)][i] = foci;
                int area = foci.Sum(focus => focus.Area);
                return [foci.Count, area, foci.Sum(focus => focus.Sum) / Math.Max(1, area)];
            };
        });
        return [.. channels.Zip(found, (channel, foci) => (channel, foci.SelectMany(spots => spots).ToArray()))];
    }

    private Spot[] AddMicronuclei(int nuclear)
    {
        double typical = Median(_nuclei.Select(nucleus => nucleus.Intensities[nuclear].Mean));
        (int Label, Spot Spot)[] found = _nuclei.Length == 0
            ? []
            : [.. new Micronuclei(_labels, _grid, TypicalRadius).Find(_image.Channels[nuclear], _backgrounds[nuclear], typical)];
        var counts = new double[_nuclei.Length];
        Array.ForEach(found, body => counts[body.Label - 1]++);
        _columns.Add("micronuclei", counts);
        return Array.ConvertAll(found, body => body.Spot);
    }

    private void AddRings(int[] channels) => AddColumns(["ring_mean", "ring_ratio"], channels, i =>
    {
        var ring = new Ring(_regions[i], i + 1, _labels, _grid);
        return channel =>
        {
            // An unstained ring is noise about zero, by which nothing can be divided.
            double mean = ring.Mean(_image.Channels[channel], _levels[channel][i]);
            return [mean, _nuclei[i].Intensities[channel].Mean / Math.Max(mean, _backgrounds[channel].Noise)];
        };
    });

    private void AddTextures(int[] channels) => AddColumns(Texture.Names, channels, i =>
    {
        var patch = new NucleusPatch(_regions[i], _grid);
        var texture = new Texture(patch);
        return channel => texture.Of(patch.Read(_image.Channels[channel], _levels[channel][i]));
    });

    /// <param name="names">The measures.</param>
    /// <param name="channels">The channels, each of which gets a column for every measure.</param>
    /// <param name="prepare">
    /// Does what all channels share for one nucleus, and gives the function that measures a channel.
    /// </param>
    private void AddColumns(string[] names, int[] channels, Func<int, Func<int, double[]>> prepare)
    {
        var values = new double[_nuclei.Length][];
        Parallel.For(0, values.Length, _parallel, i => values[i] = [.. channels.SelectMany(prepare(i))]);
        foreach ((int column, string name) in channels.SelectMany(channel => names.Select(name => NameOf(name, channel))).Index())
        {
            _columns.Add(name, Array.ConvertAll(values, row => double.IsFinite(row[column]) ? row[column] : double.NaN));
        }
    }

    private string NameOf(string measure, int channel) =>
        $"{measure}_{ChannelList.ColumnSuffix(_options.ChannelList?.Names, channel)}";
}

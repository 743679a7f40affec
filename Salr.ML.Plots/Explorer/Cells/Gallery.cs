using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using Salr.ML.Imaging;
using Salr.ML.Plots.Drawing;

namespace Salr.ML.Plots.Explorer.Cells;

internal sealed record GalleryData(int Side, int Binning, bool IsColor, ChannelData[] Channels, CellData[] Cells);

internal sealed record ChannelData(string Name, double Low, double High);

internal sealed record CellData(int Leaf, string Image, double X, double Y, string Outline, byte[] Pixels);

/// <summary>
/// Pictures of each leaf's most typical nuclei, all at one magnification and with one brightness scale a channel.
/// </summary>
internal sealed class Gallery(ExplorerPart part, ExplorerSource source, Workers workers, List<string> warnings)
{
    public const int CandidatesPerLeaf = 72;

    private const int MostPerLeaf = 18;
    private const int LongestSide = 64;

    /// <summary>With the limit on fields, this bounds the time and the size.</summary>
    private const int MostBytes = 2_000_000;

    private const int MostFields = 150;

    /// <summary>A tile's side, as a multiple of the length of a large nucleus.</summary>
    private const double Margin = 1.5;

    private readonly FieldFinder _finder = new(source.Files, workers);

    public static bool IsAboutAFile(Exception error) =>
        error is InvalidDataException or IOException or UnauthorizedAccessException or ArgumentException;

    /// <summary>Null if the rows are not nuclei, or no image can be read.</summary>
    public GalleryData? Build()
    {
        Pick[] candidates = FindImages([.. part.Model.Tree.Leaves.SelectMany(Ranked)]);
        if (candidates.Length == 0 || Learn(candidates) is not { } options)
        {
            return null;
        }

        double span = Math.Clamp(Margin * candidates.Select(pick => pick.Spot.Length).Quantile(0.95), 16, 4096);
        int binning = (int)Math.Ceiling(span / LongestSide);
        int side = (int)Math.Ceiling(span / binning);
        int most = MostBytes / (side * side * Math.Max(1, candidates[0].Spot.Channels.Length));
        IGrouping<(string, int), Pick>[] fields = [.. candidates
            .Where(pick => pick.Rank < MostPerLeaf).OrderBy(pick => pick.Rank).Take(most)
            .GroupBy(pick => pick.Field).Take(MostFields)];
        Shot[] shots = [.. workers.Map(fields.Length, field => Shoot([.. fields[field]], options, side, binning))];
        WarnOfFaults(shots);
        return Assemble([.. shots.Where(shot => shot.Fault is null)], side, binning);
    }

    /// <summary>A leaf's candidates, the nearest to their mean first. Those cut by an image's edge come last.</summary>
    private IEnumerable<Pick> Ranked(SalrNode leaf)
    {
        NucleusSpot[] spots = part.Nuclei(leaf.Id);
        float[] mean =
            [.. spots.Take(1).SelectMany(first => first.Place.Select((_, axis) => spots.Average(spot => spot.Place[axis])))];
        return spots.OrderBy(spot => spot.TouchesEdge)
            .ThenBy(spot => TensorPrimitives.Distance<float>(spot.Place, mean))
            .Select((spot, rank) => new Pick(leaf.Id, rank, spot, Path: ""));
    }

    private Pick[] FindImages(Pick[] picks)
    {
        Dictionary<string, string?> paths =
            picks.Select(pick => pick.Spot.Image).Distinct().ToDictionary(name => name, _finder.Locate);
        if (paths.FirstOrDefault(image => image.Value is null).Key is { } lost)
        {
            string lack = paths.Values.All(path => path is null) ? "has no pictures" : "lacks some pictures";
            warnings.Add($"The explorer {lack} of nuclei, as images such as {lost} were not found. "
                + "Run this where 'salr nuclei' was run, or put the table beside the images.");
        }

        return [.. picks.Where(pick => paths[pick.Spot.Image] is not null)
            .Select(pick => pick with { Path = paths[pick.Spot.Image]! })];
    }

    /// <summary>The options that found the nuclei, from the readable field that has the most candidates.</summary>
    private NucleiOptions? Learn(Pick[] candidates)
    {
        const int MostTried = 3;
        string? fault = null;
        foreach (IGrouping<(string Path, int), Pick> field in candidates
            .GroupBy(pick => pick.Field).OrderByDescending(field => field.Count()).Take(MostTried))
        {
            try
            {
                return source.Nuclei ?? _finder.Learn(field.Key.Path, [.. field.Select(pick => pick.Spot)]);
            }
            catch (Exception error) when (IsAboutAFile(error))
            {
                fault ??= error.Message;
            }
        }

        warnings.Add($"The explorer has no pictures of nuclei. {fault}");
        return null;
    }

    private Shot Shoot(Pick[] picks, NucleiOptions options, int side, int binning)
    {
        try
        {
            FoundField field = _finder.Open(picks[0].Path, picks[0].Spot.Frame, options);
            return new Shot(
                picks, Array.ConvertAll(picks, pick => Tile.Cut(field, pick.Spot, side, binning)), field.Image.Header);
        }
        catch (Exception error) when (IsAboutAFile(error))
        {
            return new Shot(picks, [], null) { Fault = error.Message };
        }
    }

    private void WarnOfFaults(Shot[] shots)
    {
        if (shots.FirstOrDefault(shot => shot.Fault is not null) is { } failed)
        {
            warnings.Add($"The explorer lacks some pictures of nuclei. {failed.Fault}");
        }

        if (shots.Sum(shot => shot.Tiles.Count(tile => tile.Outline is "")) is > 0 and int bare)
        {
            warnings.Add($"The explorer pictures {Words.Count(bare, "nucleus", "nuclei")} with no outline. The table holds none, "
                + "and the usual options did not give the same again: its own were different, or its images have changed.");
        }
    }

    private GalleryData? Assemble(Shot[] shots, int side, int binning)
    {
        if (shots is not [{ Header: { } header, Picks: [{ Spot.Channels: var measured }, ..] }, ..])
        {
            return null;
        }

        if (header.Channels < measured.Length)
        {
            warnings.Add("The explorer pictures only the first channel, as the other channels' files were not found beside it.");
        }

        (Pick Pick, Tile Tile)[] cells = [.. shots
            .Where(shot => shot.Header!.Channels == header.Channels)
            .SelectMany(shot => shot.Picks.Zip(shot.Tiles))
            .OrderBy(cell => cell.First.Rank)];
        ChannelData[] channels = workers.Map(header.Channels, channel => Scale(
            ChannelName(header, measured, channel),
            [.. cells.SelectMany(cell => cell.Tile.Channels[channel]).Where(float.IsFinite)]));
        return new GalleryData(side, binning, header.IsColor, channels, Array.ConvertAll(cells, cell => new CellData(
            cell.Pick.Leaf,
            Words.Printable(Path.GetFileName(cell.Pick.Path)),
            Math.Round(cell.Pick.Spot.X),
            Math.Round(cell.Pick.Spot.Y),
            cell.Tile.Outline,
            Levels(cell.Tile, channels))));
    }

    private static byte[] Levels(Tile tile, ChannelData[] scales) =>
        [.. tile.Channels.SelectMany((values, channel) => values.Select(value => Level(value, scales[channel])))];

    /// <summary>A channel that the user did not name has its number for a name in the table.</summary>
    private static string ChannelName(ImageHeader header, SpotChannel[] measured, int channel) => Words.Printable(
        measured.ElementAtOrDefault(channel).Name is { } given && !given.All(char.IsAsciiDigit) ? given
        : header.ChannelNames.ElementAtOrDefault(channel) is [_, ..] stored ? stored
        : $"channel {Words.Count(channel + 1)}");

    /// <summary>From the background to all but the brightest specks.</summary>
    private static ChannelData Scale(string name, float[] values) => values.Length == 0
        ? new(name, 0, 0)
        : new(name, ArrayStatistics.QuantileInplace(values, 0.01), ArrayStatistics.QuantileInplace(values, 0.999));

    /// <summary>The square root is stored, so that dim values keep their detail when the page brightens them.</summary>
    private static byte Level(float value, ChannelData scale) =>
        value > scale.Low
            ? (byte)Math.Round(255 * Math.Sqrt(Math.Min(1, (value - scale.Low) / (scale.High - scale.Low))))
            : (byte)0;

    /// <summary>A nucleus, how many of its leaf's are more typical, and where its image was found.</summary>
    private sealed record Pick(int Leaf, int Rank, NucleusSpot Spot, string Path)
    {
        public (string Path, int Frame) Field => (Path, Spot.Frame);
    }

    /// <summary>The tiles of one field, or why there are none.</summary>
    private sealed record Shot(Pick[] Picks, Tile[] Tiles, ImageHeader? Header)
    {
        public string? Fault { get; init; }
    }
}

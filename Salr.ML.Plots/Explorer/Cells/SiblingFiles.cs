using MathNet.Numerics.Statistics;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Files;
using Salr.ML.Imaging.Plates;

namespace Salr.ML.Plots.Explorer.Cells;

/// <summary>
/// Finds the files of a field's other channels. Each is a file of a like name whose pixels, in the field's nuclei, vary just
/// as the rows say. Standard deviations are compared, as means may have had a background taken off.
/// </summary>
internal static class SiblingFiles
{
    private const int MostTried = 64;
    private const int MostNuclei = 16;

    /// <summary>The median relative error that still counts as the same pixels.</summary>
    private const double Tolerance = 0.05;

    /// <summary>The <see cref="NucleiOptions.Channels"/> that join the files, or null if any was not found.</summary>
    public static string? Find(string path, NucleusSpot[] spots, FoundField field)
    {
        (string first, int? series) = ImageName.Parse(path);
        (NucleusSpot Spot, int[] Pixels)[] nuclei = Pixels(spots, field);
        string?[] files = [first, .. new string?[spots[0].Channels.Length - 1]];
        foreach (string file in LikeNamed(first).TakeWhile(_ => nuclei.Length > 0 && files.Contains(null)))
        {
            if (TryRead(new ImageName(file, series), spots[0].Frame, field.Image) is { } values)
            {
                double[] deviations = Array.ConvertAll(
                    nuclei, nucleus => nucleus.Pixels.Select(pixel => (double)values[pixel]).PopulationStandardDeviation());
                int channel = Enumerable.Range(1, files.Length - 1).MinBy(Error);
                files[channel] ??= Error(channel) < Tolerance ? file : null;

                double Error(int channel) => nuclei.Zip(deviations, (nucleus, found) =>
                    Math.Abs(found - nucleus.Spot.Channels[channel].Deviation) / (found + 1e-30)).Median();
            }
        }

        return files.Contains(null)
            ? null
            : string.Join(
                ',', spots[0].Channels.Zip(Parts(Array.ConvertAll(files, Name!)), (channel, part) => $"{channel.Name}={part}"));
    }

    /// <summary>
    /// What differs between some names, widened to whole words, such as "w1" and "w2", with the mark before them.
    /// </summary>
    internal static string[] Parts(string[] names)
    {
        int start = names.Min(name => name.AsSpan().CommonPrefixLength(names[0]));
        int after = Math.Min(names.Min(name => CommonEnding(name, names[0])), names.Min(name => name.Length) - start);
        start = SkipBack(SkipBack(start, char.IsAsciiDigit), char.IsLetter);
        start -= start > 0 && names[0][start - 1] is '_' or '-' ? 1 : 0;
        while (after > 0 && char.IsAsciiDigit(names[0][^after]))
        {
            after--;
        }

        return Array.ConvertAll(names, name => name[start..^after]);

        int SkipBack(int from, Func<char, bool> isSkipped) => from - names[0][..from].Reverse().TakeWhile(isSkipped).Count();
    }

    private static string Name(string file) => PlateNames.WithoutIds(Path.GetFileName(file));

    private static int CommonEnding(string one, string other) =>
        one.Reverse().Zip(other.Reverse()).TakeWhile(pair => pair.First == pair.Second).Count();

    /// <summary>The other images of a file's folder: those whose names differ least, and then latest, come first.</summary>
    private static IEnumerable<string> LikeNamed(string file)
    {
        string own = Name(file);
        return ImageFolders.FilesIn(Path.GetDirectoryName(Path.GetFullPath(file))!)
            .Where(other => !ImageFolders.IsByProduct(other) && Name(other) != own)
            .Select(other => (File: other, Start: Name(other).AsSpan().CommonPrefixLength(own)))
            .OrderByDescending(other => other.Start + CommonEnding(Name(other.File), own))
            .ThenByDescending(other => other.Start)
            .Select(other => other.File)
            .Take(MostTried);
    }

    private static (NucleusSpot, int[])[] Pixels(NucleusSpot[] spots, FoundField field)
    {
        Dictionary<int, (NucleusSpot Spot, List<int> Pixels)> byLabel = spots
            .Select(spot => (Spot: spot, field.Match(spot)?.Label))
            .Where(found => found.Label is not null)
            .DistinctBy(found => found.Label)
            .Take(MostNuclei)
            .ToDictionary(found => found.Label!.Value, found => (found.Spot, new List<int>()));
        ReadOnlySpan<int> labels = field.Nuclei.Labels.Span;
        for (int pixel = 0; pixel < labels.Length; pixel++)
        {
            if (labels[pixel] > 0 && byLabel.TryGetValue(labels[pixel], out (NucleusSpot, List<int> Pixels) nucleus))
            {
                nucleus.Pixels.Add(pixel);
            }
        }

        return [.. byLabel.Values.Select(nucleus => (nucleus.Spot, nucleus.Pixels.ToArray()))];
    }

    private static float[]? TryRead(ImageName name, int frame, MicroscopeImage like)
    {
        try
        {
            MicroscopeImage image = MicroscopeImage.Load(name.ToString(), frame);
            return image.Extent == like.Extent ? image.GetPixels() : null;
        }
        catch (Exception error) when (Gallery.IsAboutAFile(error))
        {
            return null;
        }
    }
}

using System.Text.RegularExpressions;

namespace Salr.ML.Imaging.Foreground;

/// <summary>Decides which part of an image shows the nuclei, and refuses to guess where that is open.</summary>
internal static partial class NuclearChannel
{
    public static NuclearSignal SignalOf(MicroscopeImage image, NucleiOptions options)
    {
        if (options.Stain == Stain.Fluorescence)
        {
            var signal = new ChannelSignal(image.Channels[Choose(image, options)], image.Extent);
            return options.Dark ? new InvertedSignal(signal) : signal;
        }

        return image.ChannelCount == 3
            ? new HaematoxylinSignal(image)
            : throw new InvalidDataException($"{NameOf(image)} is {image}, but unmixing haematoxylin needs red, green and blue.");
    }

    /// <summary>The foreground of an image that is a mask: the named channel's, or that of any colour.</summary>
    public static ForegroundMask MaskOf(MicroscopeImage image, NucleiOptions options)
    {
        var mask = new ForegroundMask(image.Extent);
        bool anyColour = options.Channel is null && image.Header.IsColor;
        foreach (Samples channel in anyColour ? image.Channels : [image.Channels[Choose(image, options)]])
        {
            channel.MarkNonZero(mask.Pixels);
        }

        return mask;
    }

    public static bool IsNuclearStain(string name) => NuclearStain().IsMatch(name);

    /// <summary>The channel that shows the nuclei, counted from 0.</summary>
    public static int Choose(MicroscopeImage image, NucleiOptions options)
    {
        if (options.Channel is { } given)
        {
            return given <= image.ChannelCount
                ? given - 1
                : throw new InvalidDataException($"{NameOf(image)} is {image}, but Channel (--channel) is {given}.");
        }

        if (image.ChannelCount == 1)
        {
            return 0;
        }

        IReadOnlyList<string> names = image.ChannelNames;
        int[] all = [.. Enumerable.Range(0, image.ChannelCount)];
        if (!options.IsMask && Array.FindAll(all, channel => NuclearStain().IsMatch(names[channel])) is [int named])
        {
            return named;
        }

        // A grey image saved in colour, or one stain saved in one colour, holds only one picture.
        int[] used = Array.FindAll(all, channel => !image.Channels[channel].IsFlat());
        if (used.Skip(1).All(channel => image.Channels[channel].SameAs(image.Channels[used[0]])))
        {
            return used.FirstOrDefault();
        }

        string choices = image.Header.IsColor
            ? "1 red, 2 green, 3 blue; or, for haematoxylin and eosin, give --stain he"
            : names.Any(name => name.Length > 0) ? string.Join(", ", all.Select(channel => $"{channel + 1} {names[channel]}"))
            : $"1 to {image.ChannelCount}";
        throw new InvalidDataException(
            $"{NameOf(image)} has {image.ChannelCount} channels and does not say which shows the nuclei. " +
            $"Name it with --channel, or NucleiOptions.Channel ({choices}).");
    }

    private static string NameOf(MicroscopeImage image) => image.Header.Path ?? "The image";

    [GeneratedRegex(
        "dapi|hoechst|draq|h2b|nucle(i|us|ar)|(?<![a-z])dna", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NuclearStain();
}

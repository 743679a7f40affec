using Salr.ML.Imaging.Foreground;

namespace Salr.ML.Imaging.Plates;

/// <summary>
/// Gives an image the names of <see cref="NucleiOptions.Channels"/>, and settles which of them is the nuclear stain.
/// </summary>
internal static class NamedChannels
{
    public static (MicroscopeImage Image, NucleiOptions Options) Apply(MicroscopeImage image, NucleiOptions options)
    {
        if (options.ChannelList is not { } channels)
        {
            return (image, options);
        }

        if (channels.Names.Length != image.ChannelCount)
        {
            throw new InvalidDataException(
                $"{image.Header.Path ?? "The image"} is {image}, but Channels (--channels) names {channels.Names.Length}. " +
                "Name them all in order, or for a file a channel give each one's part of the name: DAPI=_w1,H2AX=_w2.");
        }

        // The user orders separate files, but not the channels within one.
        bool goesByName = !channels.IsFileEach && !options.IsMask;
        int nuclear = goesByName ? Math.Max(0, Array.FindIndex(channels.Names, NuclearChannel.IsNuclearStain)) : 0;
        return (
            new MicroscopeImage(image.Header with { ChannelNames = channels.Names }, [.. image.Channels]),
            options.Stain == Stain.HaematoxylinEosin ? options : options with { Channel = options.Channel ?? (nuclear + 1) });
    }
}

using System.Globalization;

namespace Salr.ML.Imaging;

/// <summary>What <see cref="NucleiOptions.Channels"/> says.</summary>
/// <param name="Names">The channels' names.</param>
/// <param name="Parts">What marks each channel's files in their names; empty where one file holds all channels.</param>
internal sealed record ChannelList(string[] Names, string[] Parts)
{
    public bool IsFileEach => Parts.Length > 0;

    public static ChannelList Parse(string text)
    {
        string[][] items = [.. text.Split(',').Select(item => item.Split('=', 2, StringSplitOptions.TrimEntries))];
        var list = new ChannelList([.. items.Select(item => item[0])], [.. items.SelectMany(item => item.Skip(1))]);
        string? fault =
            items.Any(item => item.Contains("")) ? "a name or a part is empty"
            : list.IsFileEach && list.Parts.Length < items.Length ? "only some channels have a part"
            : list.Names.Distinct(StringComparer.OrdinalIgnoreCase).Count() < items.Length ? "a name is given twice"
            : list.Parts.Distinct().Count() < list.Parts.Length ? "a part is given twice"
            : list.Parts.Any(part => part.AsSpan().ContainsAny('/', '\\', '*')) ? "a part is plain text from a file's own name"
            : null;
        return fault is null
            ? list
            : throw new ArgumentException(
                $"Channels (--channels) is '{text}', but {fault}. " +
                "Write DAPI=_w1,H2AX=_w2 for a file a channel, or DAPI,H2AX for files that hold all channels.");
    }

    /// <summary>
    /// What follows a measure in its column's name: the channel's name if it was given, and else its number from 1.
    /// </summary>
    public static string ColumnSuffix(IReadOnlyList<string>? names, int channel) =>
        names?.ElementAtOrDefault(channel) ?? (channel + 1).ToString(CultureInfo.InvariantCulture);
}

using System.Text.RegularExpressions;

namespace Salr.ML.Imaging.Plates;

/// <summary>Gathers the files whose names differ only in the parts that mark their channels. It lists each folder once.</summary>
internal sealed class ChannelFiles(ChannelList channels)
{
    private readonly Dictionary<string, ILookup<(string Key, int Channel), string>> _folders = [];

    /// <summary>A file's channel, and what its name shares with the others of its field; null if it holds no part.</summary>
    public (string Key, int Channel)? Identify(string path)
    {
        string name = PlateNames.WithoutIds(Path.GetFileName(path));
        string stem = Path.GetFileNameWithoutExtension(name);
        Group? well = PlateNames.SchemeOf(stem)?.Groups["well"];

        // A plate's own name may hold a part too, so the last one counts.
        (int Start, int End, int Channel) best = (0, 0, -1);
        foreach ((int channel, string part) in channels.Parts.Index())
        {
            int start = LastPlace(part.Contains('.', StringComparison.Ordinal) ? name : stem, part);
            int end = start + part.Length;
            bool isInWell = well is { Success: true } && start < well.Index + well.Length && end > well.Index
                && part.Length <= well.Length + 1;
            if (start >= 0 && !isInWell && (end > best.End || (end == best.End && start < best.Start)))
            {
                best = (start, end, channel);
            }
        }

        return best.Channel < 0 ? null : ($"{name[..best.Start]}/{name[best.End..]}", best.Channel);
    }

    /// <summary>The field that a file belongs to, from the files beside it.</summary>
    public Field FieldOf(string path)
    {
        if (!File.Exists(path))
        {
            return new Field(path, [path]);
        }

        if (Identify(path) is not var (key, _))
        {
            return new Field(path, []) { Error = $"{path} has none of {string.Join(", ", channels.Parts)} in its name." };
        }

        string folder = Path.GetDirectoryName(path) ?? "";
        string[][] found = [.. channels.Parts.Select((_, channel) =>
            Listing(folder)[(key, channel)].Select(name => Path.Combine(folder, name)).ToArray())];
        string first = found.SelectMany(files => files).FirstOrDefault(path);
        string Expected(int channel) => key.Replace("/", channels.Parts[channel], StringComparison.Ordinal);
        string? Fault(string[] files, int channel) => files.Length switch
        {
            0 => $"no file for {channels.Names[channel]}, such as {Expected(channel)}",
            1 => null,
            _ => $"{files.Length} files for {channels.Names[channel]}: {string.Join(", ", files.Select(Path.GetFileName))}",
        };
        string[] faults = [.. found.Select(Fault).OfType<string>()];
        return new Field(first, [.. found.SelectMany(files => files)])
        {
            Error = faults.Length == 0 ? null : $"{first}: its field has {string.Join(", and ", faults)}.",
        };
    }

    /// <summary>Where a part last occurs, other than as the start of a longer number: _w1 is not in _w10.</summary>
    private static int LastPlace(string name, string part)
    {
        for (int start = name.Length - part.Length; start >= 0; start--)
        {
            int end = start + part.Length;
            bool runsOn = end < name.Length && char.IsAsciiDigit(part[^1]) && char.IsAsciiDigit(name[end]);
            if (!runsOn && name.AsSpan(start).StartsWith(part, StringComparison.Ordinal))
            {
                return start;
            }
        }

        return -1;
    }

    private ILookup<(string Key, int Channel), string> Listing(string folder)
    {
        if (!_folders.TryGetValue(folder, out ILookup<(string, int), string>? listing))
        {
            listing = ImageFolders.FilesIn(folder is "" ? "." : folder)
                .ToLookup(file => Identify(file) ?? ("", -1), file => Path.GetFileName(file));
            _folders.Add(folder, listing);
        }

        return listing;
    }
}

using System.Diagnostics;
using System.Text;

namespace Salr.ML.IO.Formats.Fcs;

/// <summary>
/// Writes one data set: the events of an FCS file byte for byte, with its keywords, and more channels after its own. So the
/// scales, compensation and gates that gating software has for the original all fit the copy. With no original, it writes floats.
/// </summary>
internal sealed class FcsWriter
{
    /// <summary>The HEADER has eight digits for an offset. Past that, only the TEXT gives it.</summary>
    private const long LargestHeaderOffset = 99_999_999;

    /// <summary>Room in the TEXT for a number that is known only after the events: a float has up to 39 digits.</summary>
    private const int NumberRoom = 40;

    /// <summary>The first that the text does not hold is used, since readers differ on escaping.</summary>
    private const string Delimiters = "\f|/\\!~^\u001E";

    private readonly FcsFile? _original;
    private readonly IReadOnlyList<AddedChannel> _added;
    private readonly Dictionary<string, string> _keywords = new(StringComparer.OrdinalIgnoreCase);
    private readonly int _ownChannels;
    private readonly char _type;
    private readonly int _bytes;

    private FcsWriter(FcsFile? original, IReadOnlyList<AddedChannel> added)
    {
        _original = original;
        _added = added;
        _ownChannels = original?.Channels.Count ?? 0;
        _type = original?.Keywords["$DATATYPE"]?.ToUpperInvariant() is ['I' or 'D'] type ? type[0] : 'F';

        // Many readers take integers only if all are of one width.
        _bytes = _type == 'F' ? sizeof(float)
            : _type == 'D' ? sizeof(double)
            : Math.Max(sizeof(ushort), original!.Channels.Max(channel => channel.Bytes));
        if (_ownChannels + added.Count is 0 or > Limits.FcsChannels)
        {
            throw new ArgumentException(
                $"An FCS file holds 1 to {Limits.FcsChannels} channels of numbers, not {_ownChannels + added.Count}.");
        }

        if (original is not null)
        {
            CopyKeywords(original);
        }
    }

    /// <param name="stream">Must be able to seek.</param>
    /// <param name="original">The data set whose events the rows are, if any.</param>
    /// <param name="added">The channels to add.</param>
    /// <param name="moveNext">Moves the added channels to the next row; false after the last.</param>
    public static void Write(Stream stream, FcsFile? original, IReadOnlyList<AddedChannel> added, Func<bool> moveNext) =>
        new FcsWriter(original, added).Write(stream, moveNext);

    private void Write(Stream stream, Func<bool> moveNext)
    {
        long first = FcsKeywords.HeaderBytes + Text(0, 0, 0).Length + (NumberRoom * (_added.Count + 3));
        stream.Write(Encoding.ASCII.GetBytes(new string(' ', (int)first)));
        long events = WriteEvents(stream, moveNext);
        long last = stream.Position - 1;

        // Zeros say that no checksum was computed.
        stream.Write("00000000"u8);
        (first, last) = events == 0 ? (0, 0) : (first, last);
        byte[] text = Text(events, first, last);
        (first, last) = last > LargestHeaderOffset ? (0, 0) : (first, last);
        string version = _original?.Keywords.Version == "3.2" ? "3.2" : "3.1";
        int textLast = FcsKeywords.HeaderBytes + text.Length - 1;
        stream.Position = 0;
        stream.Write(
            Encoding.ASCII.GetBytes($"FCS{version}    {FcsKeywords.HeaderBytes,8}{textLast,8}{first,8}{last,8}{0,8}{0,8}"));
        stream.Write(text);
    }

    private long WriteEvents(Stream stream, Func<bool> moveNext)
    {
        using IEnumerator<ReadOnlyMemory<byte>>? stored = _original?.StoredEvents().GetEnumerator();
        var added = new byte[_added.Count * _bytes];
        long events = 0;
        for (; moveNext(); events++)
        {
            if (stored is not null)
            {
                stream.Write(stored.MoveNext() ? stored.Current.Span : throw new UnreachableException());
            }

            for (int channel = 0; channel < _added.Count; channel++)
            {
                _added[channel].Store(_type, _original?.IsBigEndian == true, added.AsSpan(channel * _bytes, _bytes));
            }

            stream.Write(added);
        }

        return events;
    }

    /// <summary>
    /// Copies the keywords, and mends those that older versions, or careless instruments, leave unreadable as 3.1.
    /// </summary>
    private void CopyKeywords(FcsFile original)
    {
        foreach ((string keyword, string value) in original.Keywords.All.Where(pair => !IsOfNoChannel(pair.Key)))
        {
            _keywords[keyword] = value;
        }

        _keywords.Remove("$UNICODE");
        _keywords["$ORIGINALITY"] = _keywords.GetValueOrDefault("$ORIGINALITY") is "DataModified" ? "DataModified" : "Appended";
        foreach ((int index, FcsChannel channel) in original.Channels.Index())
        {
            string key = $"$P{index + 1}";
            _keywords[key + "N"] = channel.Name;
            _keywords[key + "E"] = channel.Amplification;
            _keywords[key + "R"] = channel.HasRange ? _keywords[key + "R"] : channel.StandInRange;
        }

        MakeRoomForNames(original);
    }

    /// <summary>A keyword left over from a channel that was cut out of the file would pass to one that is added.</summary>
    private bool IsOfNoChannel(string keyword) =>
        keyword.StartsWith("$P", StringComparison.OrdinalIgnoreCase)
        && int.TryParse([.. keyword.Skip(2).TakeWhile(char.IsAsciiDigit)], out int number)
        && number > _ownChannels;

    /// <summary>The original may be an earlier output, with a cluster of its own.</summary>
    private void MakeRoomForNames(FcsFile original)
    {
        var added = new HashSet<string>(_added.Select(channel => channel.Name), StringComparer.OrdinalIgnoreCase);
        var taken = new HashSet<string>(original.Channels.Select(channel => channel.Name), StringComparer.OrdinalIgnoreCase);
        foreach ((int index, FcsChannel channel) in original.Channels.Index().Where(channel => added.Contains(channel.Item.Name)))
        {
            _keywords[$"$P{index + 1}N"] = ColumnNames.Unique($"input_{channel.Name}", taken);
            if (channel.Marker == channel.Name)
            {
                _keywords.Remove($"$P{index + 1}S");
            }
        }
    }

    private byte[] Text(long events, long first, long last)
    {
        foreach (string keyword in (string[])["$BEGINANALYSIS", "$ENDANALYSIS", "$BEGINSTEXT", "$ENDSTEXT", "$NEXTDATA"])
        {
            _keywords[keyword] = "0";
        }

        _keywords["$BEGINDATA"] = $"{first}";
        _keywords["$ENDDATA"] = $"{last}";
        _keywords["$BYTEORD"] = _original?.IsBigEndian == true ? "4,3,2,1" : "1,2,3,4";
        _keywords["$DATATYPE"] = $"{_type}";
        _keywords["$MODE"] = "L";
        _keywords["$PAR"] = $"{_ownChannels + _added.Count}";
        _keywords["$TOT"] = $"{events}";
        foreach ((int index, AddedChannel channel) in _added.Index())
        {
            foreach ((string suffix, string value) in channel.Keywords(_type, _bytes))
            {
                _keywords[$"$P{_ownChannels + index + 1}{suffix}"] = value;
            }
        }

        string[] words = [.. _keywords.SelectMany(pair => new[] { pair.Key, pair.Value })];
        string mark = Delimiters.FirstOrDefault(mark => !words.Any(word => word.Contains(mark)), Delimiters[0]).ToString();
        return Encoding.UTF8.GetBytes(
            mark + string.Concat(words.Select(word => word.Replace(mark, mark + mark, StringComparison.Ordinal) + mark)));
    }
}

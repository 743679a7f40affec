using System.Globalization;

namespace Salr.ML.IO.Formats.Fcs;

/// <summary>One data set of a Flow Cytometry Standard file, with amplification and gain applied.</summary>
internal sealed class FcsFile : TableFile
{
    private readonly ByteSource _source;
    private readonly FcsChannel[] _channels;
    private readonly int[] _starts;
    private readonly int _eventBytes;
    private readonly long _offset;
    private readonly long _events;

    public FcsFile(FcsKeywords keywords, string? dataSet, WarningList warnings)
        : base(keywords.Source.Name)
    {
        _source = keywords.Source;
        Keywords = keywords;
        DataSet = dataSet;
        IsBigEndian = ReadByteOrder(keywords);
        _channels = ReadChannels(keywords, warnings);
        _starts = new int[_channels.Length];
        foreach ((int index, FcsChannel channel) in _channels.Index())
        {
            _starts[index] = _eventBytes;
            _eventBytes += channel.Bytes;
        }

        (_offset, _events) = FcsDataSegment.Find(_source, keywords, _eventBytes);
        Columns = FcsColumns.Describe(_channels, keywords["$CYT"]);
        Spillover = ReadSpillover(keywords, warnings);
    }

    public FcsKeywords Keywords { get; }

    public IReadOnlyList<FcsChannel> Channels => _channels;

    public bool IsBigEndian { get; }

    public override string? DataSet { get; }

    public override IReadOnlyList<ColumnInfo> Columns { get; }

    public override long? RowCount => _events;

    public override int BlockCount => (int)((_events + BlockEvents - 1) / BlockEvents);

    public override bool IsCytometry => true;

    public override Spillover? Spillover { get; }

    private int BlockEvents => BlockBytes / _eventBytes;

    public override BlockReader OpenReader() => new Reader(this);

    /// <summary>One event as it is stored, before amplification and gain.</summary>
    public double[] ReadStored(long index)
    {
        byte[] bytes = _source.Read(_offset + (index * _eventBytes), _eventBytes);
        return [.. _channels.Select((channel, column) => channel.ReadStored(bytes.AsSpan(_starts[column])))];
    }

    /// <summary>The bytes of each event in turn.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> StoredEvents()
    {
        for (long first = 0; first < _events; first += BlockEvents)
        {
            byte[] block =
                _source.Read(_offset + (first * _eventBytes), (int)Math.Min(BlockEvents, _events - first) * _eventBytes);
            for (int at = 0; at < block.Length; at += _eventBytes)
            {
                yield return block.AsMemory(at, _eventBytes);
            }
        }
    }

    public override void Dispose() => _source.Dispose();

    private static bool ReadByteOrder(FcsKeywords keywords) =>
        keywords.Required("$BYTEORD").Replace(" ", "", StringComparison.Ordinal) switch
        {
            "1" or "1,2" or "1,2,3" or "1,2,3,4" or "1,2,3,4,5,6,7,8" => false,
            "2,1" or "3,2,1" or "4,3,2,1" or "8,7,6,5,4,3,2,1" => true,
            var order => throw keywords.Fault($"its byte order, {order}, is neither little- nor big-endian"),
        };

    private FcsChannel[] ReadChannels(FcsKeywords keywords, WarningList warnings)
    {
        if (keywords["$MODE"] is { } mode and not ("L" or "l"))
        {
            throw keywords.Fault($"$MODE is {mode}, so it holds histograms rather than events");
        }

        long count = keywords.Whole("$PAR");
        if (count is < 1 or > Limits.FcsChannels)
        {
            throw keywords.Fault($"it declares {count} channels, and the limit is 1 to {Limits.FcsChannels}");
        }

        return [.. Enumerable.Range(1, (int)count).Select(number => new FcsChannel(keywords, number, IsBigEndian, warnings))];
    }

    private Spillover? ReadSpillover(FcsKeywords keywords, WarningList warnings)
    {
        string? text = keywords["$SPILLOVER"] ?? keywords["SPILL"] ?? keywords["$SPILL"] ?? keywords["SPILLOVER"];
        try
        {
            return text is null or "0" ? null : ParseSpillover(text.Split(',', StringSplitOptions.TrimEntries));
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException)
        {
            warnings.Add($"{Title} cannot be compensated, as its spillover matrix is unusable. {error.Message}");
            return null;
        }
    }

    /// <summary>The keyword lists a count, that many channels, and then the matrix by rows.</summary>
    private Spillover ParseSpillover(string[] parts)
    {
        int count = Math.Clamp(int.Parse(parts[0], CultureInfo.InvariantCulture), 0, parts.Length - 1);
        double[] matrix = [.. parts.Skip(1 + count).Select(part => double.Parse(part, CultureInfo.InvariantCulture))];
        return new Spillover([.. parts.Skip(1).Take(count).Select(FindChannel)], matrix);
    }

    private string FindChannel(string name)
    {
        int index = Array.FindIndex(_channels, channel => channel.Name == name);
        index = index < 0 && int.TryParse(name, CultureInfo.InvariantCulture, out int number) ? number - 1 : index;
        return Columns.ElementAtOrDefault(index)?.Name
            ?? throw new FormatException($"It names '{name}', which is not a channel.");
    }

    private sealed class Reader(FcsFile file) : BlockReader
    {
        private readonly byte[] _bytes = new byte[Math.Min(file.BlockEvents, file._events) * file._eventBytes];
        private readonly bool[] _needsDouble = [.. file._channels.Select(channel => channel.NeedsDouble)];
        private readonly Utf8Buffer _text = new();

        public override bool Load(int block)
        {
            long first = (long)block * file.BlockEvents;
            Rows = (int)Math.Clamp(file._events - first, 0, file.BlockEvents);
            file._source.Read(file._offset + (first * file._eventBytes), _bytes.AsSpan(0, Rows * file._eventBytes));
            return Rows > 0;
        }

        public override bool TryNumber(int row, int column, out double value)
        {
            FcsChannel channel = file._channels[column];
            value = channel.Scale(channel.ReadStored(_bytes.AsSpan((row * file._eventBytes) + file._starts[column])));
            value = _needsDouble[column] ? value : (float)value;
            return true;
        }

        public override ReadOnlySpan<byte> Text(int row, int column)
        {
            TryNumber(row, column, out double value);
            return (_needsDouble[column] ? _text.Clear().Format(value) : _text.Clear().Format((float)value)).Span;
        }
    }
}

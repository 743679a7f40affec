using System.Globalization;
using System.Text;

namespace Salr.ML.Tests.IO;

/// <summary>Writes FCS files, with the faults that instruments make if asked to.</summary>
internal sealed record FcsBuilder(string[] Channels, double[][] Events)
{
    public string Version { get; init; } = "3.1";

    public char Delimiter { get; init; } = '/';

    public bool IsBigEndian { get; init; }

    /// <summary>The width of each integer channel, or null for floats.</summary>
    public int[] Bits { get; init; }

    /// <summary>Keywords to add or replace. A null value removes one.</summary>
    public Dictionary<string, string> Keywords { get; init; } = [];

    public Func<(int First, int Last), (int First, int Last)> HeaderOffsets { get; init; } = offsets => offsets;

    public Func<(int First, int Last), (int First, int Last)> TextOffsets { get; init; } = offsets => offsets;

    /// <summary>One file of several data sets.</summary>
    public static byte[] Chain(params FcsBuilder[] sets) =>
        [.. sets.SkipLast(1).SelectMany(set => set.WithNext(set.WithNext(0).Build().Length).Build()), .. sets[^1].Build()];

    public FcsBuilder With(string keyword, string value) => this with { Keywords = new(Keywords) { [keyword] = value } };

    /// <summary>With a marker's name for each channel in turn; null for none.</summary>
    public FcsBuilder WithMarkers(params string[] markers) =>
        markers.Index().Aggregate(this, (file, marker) => file.With($"$P{marker.Index + 1}S", marker.Item));

    public byte[] Build()
    {
        byte[] data = [.. Events.SelectMany(values => values.SelectMany(Encode))];
        int first = 58 + Text((0, 0)).Length;
        (int First, int Last) offsets = (first, first + data.Length - 1);
        (int First, int Last) claimed = HeaderOffsets(offsets);
        string header = $"FCS{Version}    {58,8}{first - 1,8}{claimed.First,8}{claimed.Last,8}{0,8}{0,8}";
        return [.. Encoding.ASCII.GetBytes(header), .. Text(TextOffsets(offsets)), .. data];
    }

    private FcsBuilder WithNext(int offset) => With("$NEXTDATA", $"{offset:D8}");

    private IEnumerable<byte> Encode(double value, int channel)
    {
        byte[] bytes = Bits is null
            ? BitConverter.GetBytes((float)value)
            : BitConverter.GetBytes((long)value)[..(Bits[channel] / 8)];
        return IsBigEndian ? Enumerable.Reverse(bytes) : bytes;
    }

    private byte[] Text((int First, int Last) data)
    {
        var all = new Dictionary<string, string>
        {
            ["$BEGINDATA"] = $"{data.First:D8}",
            ["$ENDDATA"] = $"{data.Last:D8}",
            ["$BYTEORD"] = IsBigEndian ? "4,3,2,1" : "1,2,3,4",
            ["$DATATYPE"] = Bits is null ? "F" : "I",
            ["$MODE"] = "L",
            ["$PAR"] = $"{Channels.Length}",
            ["$TOT"] = $"{Events.Length}",
        };
        foreach ((int index, string name) in Channels.Index())
        {
            all[$"$P{index + 1}N"] = name;
            all[$"$P{index + 1}B"] = $"{Bits?[index] ?? 32}";
            all[$"$P{index + 1}R"] = (Bits is null ? 262144 : 1L << Bits[index]).ToString(CultureInfo.InvariantCulture);
        }

        foreach ((string keyword, string value) in Keywords)
        {
            all[keyword] = value;
        }

        string mark = Delimiter.ToString();
        return Encoding.UTF8.GetBytes(mark + string.Concat(
            all.Where(pair => pair.Value is not null).Select(pair =>
                pair.Key + mark + pair.Value.Replace(mark, mark + mark) + mark)));
    }
}

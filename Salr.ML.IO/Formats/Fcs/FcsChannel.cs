using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;

namespace Salr.ML.IO.Formats.Fcs;

/// <summary>One parameter of an FCS file: how it is stored, and how a stored value becomes a measurement.</summary>
internal sealed class FcsChannel
{
    /// <summary>The 18 bits of most flow cytometers.</summary>
    public const double UsualRange = 1 << 18;

    /// <summary>Floats with a wider range than this are linear, whatever their amplification claims.</summary>
    private const double WidestLogFloat = 4096;

    private readonly char _type;
    private readonly bool _isBigEndian;
    private readonly ulong _mask;
    private readonly double _range;
    private readonly double _decades;
    private readonly double _logStart;
    private readonly double _gain;

    public FcsChannel(FcsKeywords keywords, int number, bool isBigEndian, WarningList warnings)
    {
        string key = $"$P{number}";
        Name = keywords[key + "N"] ?? $"P{number}";
        Marker = keywords[key + "S"];
        Analyte = keywords[key + "ANALYTE"];
        Kind = keywords[key + "TYPE"]?.ToUpperInvariant();
        Detector = keywords[key + "DET"];
        Feature = keywords[key + "FEATURE"]?.ToUpperInvariant();
        _isBigEndian = isBigEndian;
        string type = (keywords[key + "DATATYPE"] ?? keywords.Required("$DATATYPE")).ToUpperInvariant();
        _type = type is "I" or "F" or "D"
            ? type[0]
            : throw keywords.Fault($"its data type is {type}, and only I, F and D are known");
        long bits = keywords.Whole(key + "B");
        bool isKnownWidth = _type == 'I' ? bits is >= 8 and <= 64 && bits % 8 == 0 : bits == (_type == 'F' ? 32 : 64);
        Bytes = isKnownWidth
            ? (int)bits / 8
            : throw keywords.Fault($"{key}B is {bits} bits, which does not suit data type {type}");

        double widest = Math.Pow(2, bits);
        double? range = ReadRange(keywords, key, warnings);
        HasRange = range is not null;
        _range = range ?? widest;
        _mask = _range > 1 && _range < widest ? BitOperations.RoundUpToPowerOf2((ulong)Math.Ceiling(_range)) - 1 : ulong.MaxValue;
        if (keywords.Numbers(key + "E") is [> 0 and var decades, var start] && (_type == 'I' || _range <= WidestLogFloat))
        {
            // Old files write 4,0 for 4,1.
            _decades = decades;
            _logStart = start > 0 ? start : 1;
        }

        // BD's software files the length of a clock tick as the gain of Time.
        _gain = !IsTime && keywords.Numbers(key + "G") is [> 0 and var gain, ..] ? gain : 1;
    }

    /// <summary>The detector's name, $PnN.</summary>
    public string Name { get; }

    /// <summary>The stain's name, $PnS.</summary>
    public string? Marker { get; }

    /// <summary>What the stain binds to, FCS 3.2's $PnANALYTE.</summary>
    public string? Analyte { get; }

    /// <summary>FCS 3.2's $PnTYPE in capitals, such as SIDE SCATTER.</summary>
    public string? Kind { get; }

    /// <summary>FCS 3.2's $PnDET, which the readings of one pulse share.</summary>
    public string? Detector { get; }

    /// <summary>FCS 3.2's $PnFEATURE in capitals: AREA, HEIGHT or WIDTH.</summary>
    public string? Feature { get; }

    public int Bytes { get; }

    public bool HasRange { get; }

    public bool IsTime => Kind == "TIME" || Name.Equals("Time", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a float would lose digits of it.</summary>
    public bool NeedsDouble => _type == 'D' || (_type == 'I' && Bytes > 3 && _mask >= 1 << 24);

    /// <summary>The largest measurement that the detector can give.</summary>
    public double TopOfScale => Scale(_range);

    /// <summary>$PnE as it was understood, in the form that FCS 3.1 asks for.</summary>
    public string Amplification => FormattableString.Invariant($"{_decades},{_logStart}");

    /// <summary>A $PnR that changes no value, for a channel that has none.</summary>
    public string StandInRange => (_type == 'I' ? _range : UsualRange).ToString("F0", CultureInfo.InvariantCulture);

    public double ReadStored(ReadOnlySpan<byte> bytes)
    {
        if (_type == 'F')
        {
            return _isBigEndian ? BinaryPrimitives.ReadSingleBigEndian(bytes) : BinaryPrimitives.ReadSingleLittleEndian(bytes);
        }

        ulong bits = 0;
        for (int i = 0; i < Bytes; i++)
        {
            bits = (bits << 8) | bytes[_isBigEndian ? i : Bytes - 1 - i];
        }

        // The bits above an integer's range may hold flags.
        return _type == 'D' ? BitConverter.UInt64BitsToDouble(bits) : bits & _mask;
    }

    public double Scale(double stored) => _decades > 0 ? _logStart * Math.Pow(10, _decades * stored / _range) : stored / _gain;

    private double? ReadRange(FcsKeywords keywords, string key, WarningList warnings)
    {
        // An integer is masked to its range, and a logarithm is scaled by it. A linear float does without.
        if (keywords.OptionalNumbers(key + "R") is null && _type != 'I' && keywords.Numbers(key + "E") is not [> 0, _])
        {
            warnings.Add($"{keywords.Source.Name}: the range {key}R is '{keywords[key + "R"]}', which is not a number. "
                + "Floats need no range, so the channel was read all the same.");
            return null;
        }

        return keywords.Numbers(key + "R") is [> 0 and var range, ..] ? range : null;
    }
}

using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.ML.Data;

namespace Salr.ML.IO.Formats.Fcs;

/// <summary>Names the channels of an FCS file, and tells stains from the instrument's own records.</summary>
internal static partial class FcsColumns
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>The custom of mass cytometry.</summary>
    private const double MassCofactor = 5;

    /// <summary>The custom of flow cytometry, on an 18-bit scale. Other scales get the same share of their range.</summary>
    private const double FlowCofactor = 150;

    /// <summary>Scales wider than 22 bits add room at the top, not noise at the bottom.</summary>
    private const double WidestScale = 1 << 22;

    /// <summary>Once this many channels have a marker's name, those without one are taken for unused detectors.</summary>
    private const int FewestMarkers = 3;

    public static ColumnInfo[] Describe(FcsChannel[] channels, string? cytometer)
    {
        FcsChannel[] signals = [.. channels.Where(IsSignal)];
        bool isMass = MassCytometer().IsMatch(cytometer ?? "")
            || 2 * signals.Count(signal => Isotope().IsMatch(signal.Name)) > signals.Length;
        double cofactor = isMass || signals.Length == 0 ? MassCofactor : SuitCofactor(signals);
        bool hasMarkers = signals.Count(HasMarker) >= FewestMarkers;
        var uses = channels.SelectMany(channel => new[] { channel.Name, channel.Marker }.OfType<string>().Distinct())
            .CountBy(name => name).ToDictionary();
        ILookup<string?, FcsChannel> mainReadings = channels
            .Where(channel => !Reading(channel).IsSecond)
            .ToLookup(channel => Reading(channel).Pulse, StringComparer.OrdinalIgnoreCase);
        bool isUnmixed = channels.Any(channel => channel.Kind == "UNMIXED FLUORESCENCE");
        var taken = new HashSet<string>();
        return [.. channels.Select(channel =>
        {
            string name = !channel.IsTime && channel.Marker is { } marker && uses[marker] == 1 ? marker : channel.Name;
            return new ColumnInfo(
                ColumnNames.Unique(name, taken), channel.NeedsDouble ? NumberDataViewType.Double : NumberDataViewType.Single)
            {
                Alias = name == channel.Name ? channel.Marker ?? channel.Analyte : channel.Name,
                Cofactor = IsSignal(channel) ? cofactor : null,
                LeftBecause = isUnmixed && channel.Kind == "RAW FLUORESCENCE"
                    ? "raw detector of unmixed data"
                    : WhyLeft(channel, mainReadings, isMass, hasMarkers),
            };
        })];
    }

    private static string? WhyLeft(FcsChannel channel, ILookup<string?, FcsChannel> mainReadings, bool isMass, bool hasMarkers)
    {
        if (IsClock(channel))
        {
            return "time";
        }

        if (IsRecord(channel) || (isMass && Housekeeping().IsMatch(channel.Marker ?? channel.Name)))
        {
            return "not a stain";
        }

        if (Reading(channel) is (string pulse, true) && mainReadings[pulse].Any(twin => HasMarker(twin) || !HasMarker(channel)))
        {
            return "second reading of a detector";
        }

        return hasMarkers && IsSignal(channel) && !HasMarker(channel) ? ColumnInfo.NoMarker : null;
    }

    /// <summary>
    /// A detector's pulse may be recorded as area, height and width, or through a logarithmic and a linear amplifier.
    /// </summary>
    private static (string? Pulse, bool IsSecond) Reading(FcsChannel channel)
    {
        if (channel is { Detector: not null, Feature: not null })
        {
            return (channel.Detector, channel.Feature is "HEIGHT" or "WIDTH");
        }

        Match name = ReadingName().Match(channel.Name);
        string amplifier = name.Groups["amplifier"].Success ? "amplifier" : "";
        return name.Success ? (name.Groups["stem"].Value + amplifier, name.Groups["second"].Success) : (null, false);
    }

    private static bool HasMarker(FcsChannel channel) =>
        (channel.Marker ?? channel.Analyte) is { } marker && marker != channel.Name && !BareIsotope().IsMatch(marker);

    private static bool IsSignal(FcsChannel channel) => !IsClock(channel) && !IsRecord(channel) && !IsScatter(channel);

    private static bool IsClock(FcsChannel channel) => channel.IsTime || Clock().IsMatch(channel.Name);

    private static bool IsRecord(FcsChannel channel) =>
        channel.Kind is "INDEX" or "CLASSIFICATION" || Instrument().IsMatch(channel.Name);

    private static bool IsScatter(FcsChannel channel) =>
        channel.Kind is "FORWARD SCATTER" or "SIDE SCATTER" or "ELECTRONIC VOLUME"
        || ScatterDetector().IsMatch(channel.Name)
        || ScatterWord().IsMatch($"{channel.Name} {channel.Marker}");

    private static double SuitCofactor(FcsChannel[] signals)
    {
        double[] tops = [.. signals.Where(signal => signal.HasRange).Select(signal => signal.TopOfScale).Order()];
        double top = tops.Length > 0 ? tops[tops.Length / 2] : FcsChannel.UsualRange;
        double cofactor = FlowCofactor * Math.Clamp(top, 1, WidestScale) / FcsChannel.UsualRange;
        return double.Parse(cofactor.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    [GeneratedRegex("cytof|helios|dvs|fluidigm", AnyCase)]
    private static partial Regex MassCytometer();

    [GeneratedRegex(@"[A-Z][a-z]?\d{2,3}\)?D[id]$")]
    private static partial Regex Isotope();

    [GeneratedRegex(@"^\d{2,3}[A-Z][a-z]?$")]
    private static partial Regex BareIsotope();

    [GeneratedRegex(@"^([VB]?(FSC|SSC)|(FS|SS)\d*(\b|_)|forward|side)", AnyCase)]
    private static partial Regex ScatterDetector();

    /// <summary>Forward, side or back scatter, perhaps after the initial of its laser's colour.</summary>
    [GeneratedRegex("(?<![a-z])[VBYR]?[FSB]SC(?![a-z])", AnyCase)]
    private static partial Regex ScatterWord();

    /// <summary>Some instruments split the time into its most and least significant words.</summary>
    [GeneratedRegex(@"^(time([\W_\d].*|stamp)|T[ML]SW)$", AnyCase)]
    private static partial Regex Clock();

    [GeneratedRegex(
        @"^(HDR-.*|(cell|event)[ _]?(length|#|count|number|id|info)?|center|offset|(pulse )?width|residual|amplitude|doublet|"
        + @"(file|sample)[ _]?(id|num|number)|beadDist|bc_separation_dist|mahalanobis_dist|sort|"
        + @"(input_)?(cluster|confidence|leaf|label)(_\d+)?)$",
        AnyCase)]
    private static partial Regex Instrument();

    /// <summary>Whole words only: DNAM-1 and DNA-PKcs are proteins.</summary>
    [GeneratedRegex(@"(^|_)(BC\d+|DNA(?!\W?PK)|barcodes?|beads?|BCKG|background|viability|cisplatin)(?![a-z])", AnyCase)]
    private static partial Regex Housekeeping();

    [GeneratedRegex("^(?<stem>.*[-_ ])(A|AREA|(?<second>H|HEIGHT|W|WIDTH)|(?<amplifier>Log|(?<second>Lin)))$", AnyCase)]
    private static partial Regex ReadingName();
}

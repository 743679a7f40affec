using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.ML.Data;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Formats.Fcs;

/// <summary>Names the channels of an FCS file, and tells stains from the instrument's own records.</summary>
internal static partial class FcsColumns
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>The custom of mass cytometry.</summary>
    private const double MassCofactor = 5;

    /// <summary>The custom of flow cytometry, on an 18-bit scale. Other scales get the same share of their range.</summary>
    private const double FlowCofactor = 150;

    private const double FlowScale = 1 << 18;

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
        ILookup<string, FcsChannel> byName = channels.ToLookup(channel => channel.Name, StringComparer.OrdinalIgnoreCase);
        var taken = new HashSet<string>();
        return [.. channels.Select(channel =>
        {
            string name = !channel.IsTime && channel.Marker is { } marker && uses[marker] == 1 ? marker : channel.Name;
            return new ColumnInfo(
                ColumnNames.Unique(name, taken), channel.NeedsDouble ? NumberDataViewType.Double : NumberDataViewType.Single)
            {
                Alias = name == channel.Name ? channel.Marker : channel.Name,
                Cofactor = IsSignal(channel) ? cofactor : null,
                LeftBecause = WhyLeft(channel, byName, isMass, hasMarkers),
            };
        })];
    }

    private static string? WhyLeft(FcsChannel channel, ILookup<string, FcsChannel> byName, bool isMass, bool hasMarkers)
    {
        if (channel.IsTime)
        {
            return ColumnRoles.Time;
        }

        if (Instrument().IsMatch(channel.Name) || (isMass && Housekeeping().IsMatch(channel.Marker ?? channel.Name)))
        {
            return "not a stain";
        }

        // A detector's pulse may be recorded as area, height and width, or through a linear and a logarithmic amplifier.
        Match part = SecondReading().Match(channel.Name);
        string main = part.Groups["stem"].Value + (part.Groups["linear"].Success ? "Log" : "A");
        if (part.Success && byName[main].Any(twin => HasMarker(twin) || !HasMarker(channel)))
        {
            return "second reading of a detector";
        }

        return hasMarkers && IsSignal(channel) && !HasMarker(channel) ? "no marker name" : null;
    }

    private static bool HasMarker(FcsChannel channel) =>
        channel.Marker is { } marker && marker != channel.Name && !BareIsotope().IsMatch(marker);

    private static bool IsSignal(FcsChannel channel) =>
        !channel.IsTime && !Instrument().IsMatch(channel.Name) && !Scatter().IsMatch(channel.Name);

    private static double SuitCofactor(FcsChannel[] signals)
    {
        double top = signals.Select(signal => signal.TopOfScale).Order().ElementAt(signals.Length / 2);
        double cofactor = FlowCofactor * Math.Clamp(top, 1, WidestScale) / FlowScale;
        return double.Parse(cofactor.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    [GeneratedRegex("cytof|helios|dvs|fluidigm", AnyCase)]
    private static partial Regex MassCytometer();

    [GeneratedRegex(@"[A-Z][a-z]?\d{2,3}\)?D[id]$")]
    private static partial Regex Isotope();

    [GeneratedRegex(@"^\d{2,3}[A-Z][a-z]?$")]
    private static partial Regex BareIsotope();

    [GeneratedRegex(@"^([VB]?(FSC|SSC)|(FS|SS)\b|forward|side)", AnyCase)]
    private static partial Regex Scatter();

    [GeneratedRegex(
        @"^(HDR-.*|time\W.*|(cell|event)[ _]?(length|#|count|number|id)?|center|offset|(pulse )?width|residual|amplitude|doublet|"
        + @"(file|sample)[ _]?(id|num|number)|beadDist|bc_separation_dist|mahalanobis_dist|cluster|label)$",
        AnyCase)]
    private static partial Regex Instrument();

    [GeneratedRegex(@"(^|_)(BC\d|DNA|barcode|beads?|BCKG|background|viability|cisplatin)", AnyCase)]
    private static partial Regex Housekeeping();

    [GeneratedRegex("^(?<stem>.*[- ])([HW]|(?<linear>Lin))$", AnyCase)]
    private static partial Regex SecondReading();
}

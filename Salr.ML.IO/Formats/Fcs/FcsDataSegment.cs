namespace Salr.ML.IO.Formats.Fcs;

/// <summary>Finds the events of an FCS file, which gives their place twice, and often wrongly.</summary>
internal static class FcsDataSegment
{
    /// <summary>Some instruments pad the segment to a whole block. Nothing pads by more than this.</summary>
    private const int MostPadding = 1 << 16;

    public static (long Offset, long Events) Find(ByteSource source, FcsKeywords keywords, int eventBytes)
    {
        (long First, long Last)[] claims =
        [
            .. new (long First, long Last)[] { keywords.Data,
                (keywords.OptionalWhole("$BEGINDATA") ?? 0, keywords.OptionalWhole("$ENDDATA") ?? 0) }
                .Where(claim => claim.First > 0 && claim.First <= source.Length),
        ];
        long events = keywords["$TOT"] is null ? CountEvents(claims, keywords, eventBytes) : keywords.Whole("$TOT");
        if (events == 0 && claims.All(claim => claim.Last - claim.First < eventBytes - 1))
        {
            return (0, 0);
        }

        if (events > source.Length / eventBytes)
        {
            throw keywords.Fault(
                $"it declares {events} events of {eventBytes} bytes, but has only {source.Length} bytes. It may be cut short");
        }

        long needed = events * eventBytes;
        long[] offsets = [.. claims
            .Select(claim => Judge(source, keywords, claim, needed))
            .OfType<(long Offset, int Doubt)>()
            .GroupBy(fit => fit.Doubt, fit => fit.Offset)
            .MinBy(group => group.Key)?.Distinct() ?? []];
        return offsets switch
        {
            [long offset] => (offset, events),
            [] => throw keywords.Fault($"its DATA offsets do not fit {events} events of {eventBytes} bytes. It may be cut short"),
            _ => throw keywords.Fault($"its HEADER puts the DATA at byte {offsets[0]} and its TEXT at byte {offsets[1]}"),
        };
    }

    // FCS 2.0 need not say how many events it has.
    private static long CountEvents((long First, long Last)[] claims, FcsKeywords keywords, int eventBytes) =>
        claims is [var claim, ..] && claim.Last >= claim.First && claim.Last < long.MaxValue - 2
            ? (claim.Last - claim.First + (eventBytes > 2 ? 2 : 1)) / eventBytes
            : throw keywords.Fault("it says neither how many events it has nor where they are");

    /// <summary>Where a claim puts the events, and how far it is from exact; or null if it cannot be right.</summary>
    private static (long Offset, int Doubt)? Judge(
        ByteSource source, FcsKeywords keywords, (long First, long Last) claim, long needed)
    {
        long first = claim.First;
        long spare = claim.Last - first + 1 - needed;
        if (spare == 1 && first == keywords.Text.Last && EndsText(source, keywords) && first + needed < source.Length)
        {
            first++;
        }
        else if (spare == -1 && first == keywords.Text.Last + 2 && first + needed == source.Length + 1)
        {
            first--;
        }

        bool isInText = first < keywords.Text.Last && first + needed > keywords.Text.First;
        if (isInText || first + needed > source.Length)
        {
            return null;
        }

        return spare == 0 ? (first, 0)
            : Math.Abs(spare) == 1 ? (first, 1)
            : claim.Last == 0 || (spare is > 0 and <= MostPadding && IsPadding(source, first + needed, spare)) ? (first, 2)
            : null;
    }

    /// <summary>Whether the byte that both segments claim is the delimiter that closes the last keyword's value.</summary>
    private static bool EndsText(ByteSource source, FcsKeywords keywords) =>
        source.Read(keywords.Text.Last - 1, 2) is [byte before, byte last]
        && last == keywords.Delimiter && before != keywords.Delimiter && before != ' ';

    private static bool IsPadding(ByteSource source, long offset, long length) =>
        !source.Read(offset, (int)Math.Min(length, source.Length - offset)).AsSpan().ContainsAnyExcept((byte)0, (byte)' ');
}

namespace Salr.ML.IO.Formats.Fcs;

/// <summary>The data sets of an FCS file. Each is laid out as a file of its own, and says where the next begins.</summary>
internal static class FcsDataSets
{
    /// <summary>What names a data set: FCS 3.2's keyword, 3.1's, and those of instruments that came before them.</summary>
    private static readonly string[] s_nameKeywords = ["$LOCATIONID", "$WELLID", "WELL ID", "GTI$WELL", "$SMNO"];

    public static FcsFile[] Open(ByteSource source, TableOptions options, WarningList warnings)
    {
        var first = new FcsKeywords(source);
        if (options.AllDataSets)
        {
            return OpenAll([.. Walk(first)], warnings);
        }

        if (options.DataSet is not { } number)
        {
            WarnOfOthers(first, warnings);
            return [new FcsFile(first, dataSet: null, warnings)];
        }

        FcsKeywords[] sets = [.. Walk(first).Take(number)];
        return sets.Length == number
            ? [new FcsFile(sets[^1], dataSet: null, warnings)]
            : throw new InvalidDataException($"{source.Name} has no data set {number}: it holds {sets.Length}.");
    }

    private static FcsFile[] OpenAll(FcsKeywords[] all, WarningList warnings)
    {
        (int Index, FcsKeywords Keywords)[] sets =
            [.. all.Index().Where(set => set.Index == 0 || !IsCopy(set.Item, all[set.Index - 1]))];
        if (sets.Length < all.Length)
        {
            warnings.Add($"{all[0].Source.Name} holds the same events twice, in two versions of FCS. They were read once.");
        }

        string? naming = Array.Find(s_nameKeywords, keyword =>
            sets.Select(set => set.Keywords[keyword]).OfType<string>().Distinct().Count() == sets.Length);
        return [.. sets.Select(set => new FcsFile(set.Keywords, Name(set.Index, set.Keywords), warnings))];

        string? Name(int index, FcsKeywords set) => sets.Length == 1 ? null : naming is null ? $"{index + 1}" : set[naming];
    }

    private static void WarnOfOthers(FcsKeywords first, WarningList warnings)
    {
        string name = first.Source.Name;
        try
        {
            if (Walk(first).ElementAtOrDefault(1) is not { } second)
            {
                return;
            }

            warnings.Add(IsCopy(second, first) && !HasNext(second)
                ? $"{name} holds the same events twice. The FCS 2.0 copy was read; --data-set 2 reads the other."
                : $"{name} holds more than one data set. Only the first was read; --data-set all reads each as a sample.");
        }
        catch (InvalidDataException)
        {
            warnings.Add($"{name} declares a second data set, which is missing or damaged. Only the first was read.");
        }
    }

    // Beckman Coulter's .lmd files follow the events as FCS 2.0 with the same events, at more bits, as FCS 3.0.
    private static bool IsCopy(FcsKeywords set, FcsKeywords before) =>
        before.Version == "2.0" && set.Version != "2.0" && set.OptionalWhole("$TOT") == before.OptionalWhole("$TOT");

    private static bool HasNext(FcsKeywords set) => set.OptionalWhole("$NEXTDATA") > 0;

    private static IEnumerable<FcsKeywords> Walk(FcsKeywords set)
    {
        yield return set;
        long start = 0;
        for (int number = 2; HasNext(set); number++)
        {
            if (number > Limits.FcsDataSets)
            {
                throw set.Fault($"it holds more data sets than the limit of {Limits.FcsDataSets}");
            }

            // The standard counts from the data set's own start. Some programs count from the file's.
            long next = set.Whole("$NEXTDATA");
            long step = IsHeaderAt(set.Source, next) ? next
                : IsHeaderAt(set.Source, next - start) ? next - start
                : throw set.Fault($"data set {number} is not where $NEXTDATA puts it. The file may be cut short");
            start += step;
            set = new FcsKeywords(set.Source.From(step));
            yield return set;
        }
    }

    private static bool IsHeaderAt(ByteSource source, long offset) =>
        offset > 0 && offset < source.Length && source.From(offset).Head(3).AsSpan().SequenceEqual("FCS"u8);
}

using System.IO.Enumeration;

namespace Salr.ML.IO.Formats;

/// <summary>How the names that people type are matched to the names in files.</summary>
internal static class ColumnNames
{
    /// <summary>A message lists no more names than this.</summary>
    private const int MostListed = 12;

    /// <summary>Longer names are cut to this before they are compared, since the work grows as its square.</summary>
    private const int LongestCompared = 100;

    /// <summary>The name, numbered if need be to differ from those taken, which it then joins.</summary>
    public static string Unique(string name, HashSet<string> taken)
    {
        string unique = name;
        for (int copy = 2; !taken.Add(unique); copy++)
        {
            unique = $"{name}_{copy}";
        }

        return unique;
    }

    /// <summary>
    /// The columns that go by a name: exactly, or else in any letter case, or by their second name, or as R respells it.
    /// </summary>
    public static int[] Find(IReadOnlyList<ColumnInfo> columns, string name)
    {
        Func<ColumnInfo, bool>[] tests =
        [
            column => column.Name == name,
            column => name.Equals(column.Name, StringComparison.OrdinalIgnoreCase),
            column => name.Equals(column.Alias, StringComparison.OrdinalIgnoreCase),
            column => IsRespelling(column.Name, name) || IsRespelling(column.Alias, name),
        ];
        return tests.Select(test => Where(columns, test)).FirstOrDefault(found => found.Length > 0) ?? [];
    }

    /// <summary>The columns that a pattern with <c>*</c> and <c>?</c> fits.</summary>
    public static int[] Glob(IReadOnlyList<ColumnInfo> columns, string pattern) =>
        Where(columns, column => FileSystemName.MatchesSimpleExpression(pattern, column.Name)
            || (column.Alias is { } alias && FileSystemName.MatchesSimpleExpression(pattern, alias)));

    /// <summary>A sentence that offers the nearest name or, if none is near, lists them.</summary>
    public static string Suggest(IReadOnlyList<ColumnInfo> columns, string name)
    {
        string wanted = name.Trim('*');
        (string? nearest, int distance) = columns
            .SelectMany(column => new[] { column.Name, column.Alias })
            .OfType<string>()
            .Select(candidate => (candidate, Distance: EditDistance(candidate, wanted)))
            .MinBy(pair => pair.Distance);
        return distance <= Math.Max(1, wanted.Length / 2)
            ? $"Did you mean '{nearest}'?"
            : $"The columns are {List(columns.Select(column => column.Name))}.";
    }

    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names];
        return string.Join(", ", all.Take(MostListed)) + (all.Length > MostListed ? $" and {all.Length - MostListed} more" : "");
    }

    private static int[] Where(IReadOnlyList<ColumnInfo> columns, Func<ColumnInfo, bool> test) =>
        [.. Enumerable.Range(0, columns.Count).Where(index => test(columns[index]))];

    // A dot or an underscore stands for any punctuation, but CD4+ is never taken for CD4-.
    private static bool IsRespelling(string? first, string second) =>
        first?.Length == second.Length && first.Zip(second).All(pair =>
            char.ToUpperInvariant(pair.First) == char.ToUpperInvariant(pair.Second)
            || (pair.First is '.' or '_' && !char.IsLetterOrDigit(pair.Second))
            || (pair.Second is '.' or '_' && !char.IsLetterOrDigit(pair.First)));

    private static int EditDistance(string first, string second)
    {
        int[] costs = [.. Enumerable.Range(0, Math.Min(second.Length, LongestCompared) + 1)];
        foreach (char letter in first.Take(LongestCompared))
        {
            int diagonal = costs[0]++;
            for (int j = 1; j < costs.Length; j++)
            {
                int replace = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(second[j - 1]) ? 0 : 1);
                diagonal = costs[j];
                costs[j] = Math.Min(replace, Math.Min(costs[j], costs[j - 1]) + 1);
            }
        }

        return costs[^1];
    }
}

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
    /// The columns that go by a name: exactly, or else in any letter case, or by their second name, or with other
    /// punctuation.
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
    public static string Suggest(IReadOnlyList<ColumnInfo> columns, string name) =>
        Nearest(columns, name.Trim('*')) is { } nearest
            ? $"Did you mean '{nearest}'?"
            : $"The columns are {List(columns.Select(column => column.Name))}.";

    /// <summary>The name, or second name, that a slip in typing could have turned into this one; or null.</summary>
    public static string? Nearest(IEnumerable<ColumnInfo> columns, string name) => columns
        .SelectMany(column => new[] { column.Name, column.Alias })
        .OfType<string>()
        .Select(candidate => (Name: candidate, Distance: EditDistance(candidate, name)))
        .Where(candidate => candidate.Distance <= Math.Max(1, name.Length / 2))
        .DefaultIfEmpty()
        .MinBy(candidate => candidate.Distance)
        .Name;

    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names];
        return string.Join(", ", all.Take(MostListed)) + (all.Length > MostListed ? $" and {all.Length - MostListed} more" : "");
    }

    private static int[] Where(IReadOnlyList<ColumnInfo> columns, Func<ColumnInfo, bool> test) =>
        [.. Enumerable.Range(0, columns.Count).Where(index => test(columns[index]))];

    private static bool IsRespelling(string? first, string second) =>
        first is not null && (DifferAsInR(first, second) || DifferInSeparators(first, second));

    // A dot or an underscore stands for any punctuation, but CD4+ is never taken for CD4-.
    private static bool DifferAsInR(string first, string second) =>
        first.Length == second.Length && first.Zip(second).All(pair =>
            char.ToUpperInvariant(pair.First) == char.ToUpperInvariant(pair.Second)
            || (pair.First is '.' or '_' && !char.IsLetterOrDigit(pair.Second))
            || (pair.Second is '.' or '_' && !char.IsLetterOrDigit(pair.First)));

    private static bool DifferInSeparators(string first, string second)
    {
        int inFirst = 0;
        int inSecond = 0;
        while (NextLetter(first, ref inFirst) is var letter && letter == NextLetter(second, ref inSecond))
        {
            if (letter is null)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The next character that gives a name its meaning. CD-19 is CD19, but a minus that ends a word is a sign (CD4-),
    /// and a separator between digits keeps them apart (NK1.1 is not NK11).
    /// </summary>
    private static char? NextLetter(string name, ref int at)
    {
        int start = at;
        while (at < name.Length && IsSeparator(name, at))
        {
            at++;
        }

        if (at == name.Length)
        {
            return null;
        }

        bool partsDigits = at > start && start > 0 && char.IsDigit(name[start - 1]) && char.IsDigit(name[at]);
        return partsDigits ? '.' : char.ToUpperInvariant(name[at++]);
    }

    private static bool IsSeparator(string name, int at) => name[at] switch
    {
        '-' or '‐' or '–' => at > 0 && at + 1 < name.Length && (char.IsLetterOrDigit(name[at + 1]) || name[at - 1] == ' '),
        '_' or '.' or '/' or ':' or ',' or '(' or ')' or '[' or ']' => true,
        char other => char.IsWhiteSpace(other),
    };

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

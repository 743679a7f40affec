using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables;

/// <summary>Settles the type of each column, and whether it is clustered on.</summary>
internal sealed partial class ColumnChoice
{
    public const string Empty = "empty";
    public const string OftenMissing = "often missing";
    public const string Constant = "constant";
    public const string Excluded = "excluded";

    private const string Text = "text";
    private const string NotInEveryFile = "not in every file";

    /// <summary>A panel's worth. Two lists of genes may differ in thousands.</summary>
    private const int MostAdvised = 50;

    /// <summary>
    /// With fewer other measurements than this, x and y are taken for the data itself rather than for where it lies.
    /// </summary>
    private const int FewestBesidePositions = 2;

    private readonly JoinedColumns _joined;
    private readonly MeasuredNuclei? _nuclei;

    public ColumnChoice(JoinedColumns joined, TableOptions options)
    {
        _joined = joined;
        _nuclei = MeasuredNuclei.Of(joined.Columns);
        int[] excluded = [.. Select(options.Exclude, "--exclude", _ => true)];
        int[] named = [.. Select(options.Columns, "--columns", column =>
            HoldsNumbers(column) || joined.Samples[column].Numbers > 0)];
        Weight = options.Weight is null ? null : FindWeight(options.Weight);
        IsExplicit = options.Columns.Count > 0;
        Reasons = [.. Enumerable.Range(0, joined.Columns.Count)
            .Select(column => IsExplicit ? "not asked for" : DefaultReason(column))];
        Array.ForEach(named, column => Reasons[column] = null);
        Array.ForEach(excluded, column => Reasons[column] = Excluded);
        if (Weight is { } weight)
        {
            Reasons[weight] = "weight";
        }

        if (!IsExplicit)
        {
            RefineDefaults();
            Advice = [.. Advise()];
        }

        Features = [.. (IsExplicit ? named : All).Where(column => Reasons[column] is null)];
        Array.ForEach([.. Features.Concat(Weight is null ? [] : [Weight.Value])], RequireInEveryFile);
        Columns = [.. All.Select(column => joined.Columns[column] with { Type = TypeOf(column) })];
    }

    public ColumnInfo[] Columns { get; }

    public int[] Features { get; }

    public int? Weight { get; }

    /// <summary>Whether the caller named the features, so that none may be dropped.</summary>
    public bool IsExplicit { get; }

    /// <summary>For each column, why it is left; null for a feature.</summary>
    public string?[] Reasons { get; }

    /// <summary>Doubts about the default choice, for whoever clusters on it.</summary>
    public string[] Advice { get; } = [];

    private IEnumerable<int> All => Enumerable.Range(0, _joined.Columns.Count);

    private IEnumerable<int> Chosen => All.Where(column => Reasons[column] is null);

    /// <summary>
    /// Which columns lose more rows than they are worth, since a row with any value missing cannot be clustered.
    /// One of two columns may cost half the rows; one of hundreds, a twentieth.
    /// </summary>
    public static bool[] AreOftenMissing(double[] missingShares)
    {
        double allowed = missingShares.DefaultIfEmpty().Min() + Math.Clamp(1.0 / missingShares.Length, 0.05, 0.5);
        return [.. missingShares.Select(share => share > allowed)];
    }

    public LeftColumn[] Left(string?[] reasons) =>
        [.. All.Where(column => reasons[column] is not null).Select(column =>
            new LeftColumn(Columns[column].Name, reasons[column]!))];

    /// <summary>
    /// The arcsinh cofactor for a brightness of nuclei, or 0 for another column. At twice the typical size, the noise of an
    /// unstained channel stays linear, and a stain that spans decades does not.
    /// </summary>
    public double SuitedCofactor(int column) =>
        _nuclei?.IsIntensity(Columns[column].Name) == true && _joined.Samples[column].TypicalSize is > 0 and double size
            ? double.Parse((2 * size).ToString("G1", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : 0;

    private IEnumerable<int> Select(IReadOnlyList<string> patterns, string option, Func<int, bool> suitsWildcard) =>
        patterns.SelectMany(pattern => Match(pattern, option, suitsWildcard)).Distinct();

    private IEnumerable<int> Match(string pattern, string option, Func<int, bool> suitsWildcard)
    {
        string name = pattern.Trim();
        int[] found = ColumnNames.Find(_joined.Columns, name);
        if (found.Length == 0 && name.Contains(','))
        {
            // A list as typed on a command line. It is split only now, because a name may hold a comma.
            return name.Split(',', StringSplitOptions.RemoveEmptyEntries).SelectMany(part => Match(part, option, suitsWildcard));
        }

        found = found.Length > 0 ? found : [.. ColumnNames.Glob(_joined.Columns, name).Where(suitsWildcard)];
        return found.Length > 0
            ? found
            : throw new ArgumentException($"{option}: no column fits '{name}'. {ColumnNames.Suggest(_joined.Columns, name)}");
    }

    private int FindWeight(string name) =>
        Match(name, "--weight", HoldsNumbers).ToArray() is [int column]
            ? column
            : throw new ArgumentException($"--weight: '{name}' fits several columns.");

    private void RequireInEveryFile(int column)
    {
        if (_joined.FirstWithout(column) is { } file)
        {
            string name = _joined.Columns[column].Name;
            throw new InvalidDataException(
                $"{file.Title} has no column '{name}'. {ColumnNames.Suggest(file.Columns, name)}{RenameAdvice(column)}");
        }
    }

    private string RenameAdvice(int column) => _joined.RenameFor(column) is { } option
        ? $" If it is there under another name, give {option}."
        : "";

    /// <summary>A few words among numbers are mistakes to report, not a reason to call the column text.</summary>
    private bool HoldsNumbers(int column)
    {
        ColumnSample sample = _joined.Samples[column];
        return _joined.Columns[column].Type is { } type
            ? type is NumberDataViewType
            : sample.Numbers > 0 && sample.Numbers >= sample.Words;
    }

    private string? DefaultReason(int column)
    {
        ColumnInfo info = _joined.Columns[column];
        ColumnSample sample = _joined.Samples[column];
        if (_nuclei?.ReasonToLeave(info.Name) is { } reason)
        {
            return reason;
        }

        if (!HoldsNumbers(column))
        {
            return info.Type is DateTimeDataViewType ? ColumnRoles.Time
                : sample.Rows > 0 && sample.Numbers + sample.Words == 0 ? Empty
                : Text;
        }

        // A stain may be called anything, and its file has already said what it is.
        string? role = info.Cofactor is not null ? null : ColumnRoles.Of(info.Name, sample.AreWhole) ?? RoleOfAlias(info, sample);
        return info.LeftBecause ?? role
            ?? (sample.HasCodes && sample.AreWhole ? ColumnRoles.Identifier : null)
            ?? (IsEarlierResult(info.Name) ? "earlier result" : null)
            ?? (_joined.FirstWithout(column) is not null ? NotInEveryFile : null)
            ?? (sample.Rows > 0 && sample.Numbers == 0 ? Empty : null);
    }

    private static string? RoleOfAlias(ColumnInfo info, ColumnSample sample) =>
        info.Alias is null ? null : ColumnRoles.Of(info.Alias, sample.AreWhole);

    private bool IsEarlierResult(string name) =>
        ResultName().IsMatch(name) && _joined.Columns.Any(column =>
            column.Name.Equals("cluster", StringComparison.OrdinalIgnoreCase));

    /// <summary>The rules that depend on what else there is to cluster on.</summary>
    private void RefineDefaults()
    {
        if (!Chosen.Any())
        {
            foreach (int column in All.Where(column => Reasons[column] == ColumnRoles.Position))
            {
                Reasons[column] = _joined.FirstWithout(column) is null ? null : Reasons[column];
            }

            return;
        }

        int[] counters = [.. Chosen.Where(column => _joined.Samples[column].IsCounter)];
        LeaveIf(Chosen.Count() > counters.Length, counters, "row number");

        ILookup<char?, int> axes = Chosen.ToLookup(column => ColumnRoles.Axis(_joined.Columns[column].Name));
        int others = axes[null].Count(column => _joined.Columns[column].Name.Length > 1);
        bool arePositions = axes.Contains('x') && axes.Contains('y') && others >= FewestBesidePositions;
        LeaveIf(arePositions, [.. Chosen.Except(axes[null])], ColumnRoles.Position);

        // Beside x1, x2 and so on, y is the statistician's name for the class.
        int[] classes = [.. axes['y'].Where(column => _joined.Samples[column].LooksLikeClasses)];
        LeaveIf(!axes.Contains('x') && others > 1, classes, ColumnRoles.Class);

        int[] chosen = [.. Chosen];
        bool[] sparse = AreOftenMissing([.. chosen.Select(column => MissingShare(_joined.Samples[column]))]);
        LeaveIf(true, [.. chosen.Where((_, index) => sparse[index])], OftenMissing);
    }

    private static double MissingShare(ColumnSample sample) =>
        (sample.Rows - sample.Numbers - sample.Words) / Math.Max(1.0, sample.Rows);

    private void LeaveIf(bool condition, int[] columns, string reason)
    {
        if (condition)
        {
            Array.ForEach(columns, column => Reasons[column] = reason);
        }
    }

    private IEnumerable<string> Advise()
    {
        if (_nuclei is not null && ColumnNames.Find(_joined.Columns, MeasuredNuclei.EdgeFlag) is [int flag]
            && _joined.Samples[flag].HasTrue)
        {
            yield return "Some nuclei are cut off by the edge of their image, so their sizes and counts are too small. "
                + "To leave them out, add --skip-edge.";
        }

        int[] partial = [.. All.Where(column => Reasons[column] == NotInEveryFile)];
        foreach (int column in partial.Take(MostAdvised))
        {
            yield return $"Column '{_joined.Columns[column].Name}' is not clustered on, "
                + $"because {_joined.FirstWithout(column)!.Title} lacks it.{RenameAdvice(column)}";
        }

        if (partial.Length > MostAdvised)
        {
            yield return $"{partial.Length - MostAdvised} more columns are not clustered on, because some file lacks them.";
        }

        foreach (int column in All)
        {
            string name = _joined.Columns[column].Name;
            ColumnSample sample = _joined.Samples[column];
            if (Reasons[column] == Text && sample.FirstWord is { } word && ColumnRoles.Of(name, isWhole: true) is null
                && (sample.Numbers > 0 || DressedNumber().IsMatch(word)))
            {
                yield return $"Column '{name}' is not clustered on, because most of its values, such as '{word}', "
                    + "are not plain numbers.";
            }
        }

        int[] chosen = [.. Chosen];
        if (chosen is [_, .., int last] && last == Reasons.Length - 1 && _joined.Samples[last].LooksLikeClasses
            && chosen.Count(column => _joined.Samples[column].LooksLikeClasses) == 1)
        {
            yield return $"The last column, '{_joined.Columns[last].Name}', has only a few whole values. "
                + "If it is a class label, leave it out with --exclude.";
        }
    }

    private DataViewType TypeOf(int column)
    {
        ColumnInfo info = _joined.Columns[column];
        ColumnSample sample = _joined.Samples[column];
        bool isRead = Reasons[column] is null or OftenMissing || column == Weight;
        if (info.Type is null || (isRead && !info.IsNumber))
        {
            bool isClean = sample.Numbers > 0 && sample.Words == 0 && !(sample.HasCodes && sample.AreWhole);
            return isRead || isClean ? NumberDataViewType.Double : TextDataViewType.Instance;
        }

        // Only floats and text can be missing.
        bool canBeMissing = info.Type.RawType == typeof(float) || info.Type.RawType == typeof(double);
        return canBeMissing || _joined.FirstWithout(column) is null ? info.Type : TextDataViewType.Instance;
    }

    [GeneratedRegex(@"^(input_)?(confidence|leaf)(_\d+)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ResultName();

    /// <summary>A number with a unit, a currency, a bound or an accountant's sign.</summary>
    [GeneratedRegex(@"^[(<>~$€£]?\s?-?\d+([.,]\d+)*\s?([-)%€°]|\p{L}{1,3})?$")]
    private static partial Regex DressedNumber();
}

using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables.Samples;

/// <summary>Works out an <see cref="Experiment"/> from a table and its sheet, and refuses one that is unsound.</summary>
internal sealed class ExperimentReader
{
    private const string Unnamed = "(blank)";

    private readonly TableView _table;
    private readonly ExperimentOptions _options;
    private readonly WarningList _warnings;
    private readonly TextTable? _sheet;
    private readonly Factors _factors;
    private readonly Factor _sample;
    private readonly Factor? _plate;
    private readonly Factor? _well;
    private readonly Factor? _group;
    private readonly Factor? _batch;
    private Stratum[] _strata = [];
    private string[][] _lines = [];

    /// <summary>Reads the sheet, and finds the columns that the options name. It reads none of the table's rows.</summary>
    public ExperimentReader(TableView table, ExperimentOptions options, WarningList warnings, CancellationToken cancellation)
    {
        options.Validate();
        _table = table;
        _options = options;
        _warnings = warnings;
        _sheet = options.SampleSheet is { } path ? ReadSheet(path, cancellation) : null;
        _factors = new Factors(table, _sheet, options.SampleColumn);
        _sample = options.SampleColumn is null && _sheet is null
            ? (stratum, _) => _factors.FileName(stratum)
            : _factors.Require(SampleColumn, "sample");
        _plate = IsByWell ? _factors.Find(Factors.Plate, "sample") : _factors.InSheet(Factors.Plate);
        _well = IsByWell ? _sample : _factors.InSheet(Factors.Well);
        _group = options.GroupColumn is { } group ? _factors.Require(group, "group") : null;
        _batch = options.BatchColumn is { } batch ? _factors.Require(batch, "batch") : null;
    }

    /// <summary>The table's columns that divide its rows into strata.</summary>
    public int[] Columns => _factors.Columns;

    /// <summary>The table's columns that describe the experiment, and what each says of a row.</summary>
    public IReadOnlyDictionary<int, string> Roles => _factors.Roles;

    /// <summary>The sheet's columns that join the rows, each with its index.</summary>
    public IEnumerable<(int Index, ColumnInfo Item)> SheetColumns =>
        (_sheet?.Columns ?? []).Index().Where(column => !_factors.Keys.Any(key => key.Column == column.Index));

    private bool IsByWell => Factors.IsWell(SampleColumn);

    private string SampleColumn =>
        _options.SampleColumn ?? (_factors.Keys.Any(key => key.Kind == KeyKind.Well) ? Factors.Well : Factors.File);

    private bool IsJoinedByFile => _factors.Keys.Any(key => key.Kind == KeyKind.File);

    /// <summary>The table is read only if its own columns, and not just its files, divide it.</summary>
    public static Experiment Read(
        TableView table, ExperimentOptions options, Workers workers, IProgress<SalrProgress>? progress, WarningList warnings) =>
        new ExperimentReader(table, options, warnings, workers.Cancellation).Read(workers, progress);

    /// <inheritdoc cref="Read(TableView, ExperimentOptions, Workers, IProgress{SalrProgress}, WarningList)"/>
    public Experiment Read(Workers workers, IProgress<SalrProgress>? progress) =>
        Read(Strata.Survey(_table, Columns, workers, Passes.Reporter("Finding samples", progress, workers.Cancellation)));

    /// <summary>The distinct values in order of appearance, and the index of each value among them.</summary>
    private static (string[] Levels, int[] Indices) Number(string[] values)
    {
        string[] levels = [.. values.Distinct()];
        Dictionary<string, int> indices = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        return (levels, Array.ConvertAll(values, value => indices[value]));
    }

    private static string? Shared(IEnumerable<int> strata, string[]? values) =>
        values is not null && strata.Select(stratum => values[stratum]).Distinct().ToArray() is [string only]
            && !Spellings.IsBlank(only) ? only : null;

    /// <summary>The experiment of a table whose strata, by <see cref="Columns"/>, are known.</summary>
    public Experiment Read(Strata strata)
    {
        Join(strata.All);

        (string[] names, int[] sampleOf) =
            Number(IsByWell ? WellNames(Values(_sample)!, Values(_plate)) : Names(Values(_sample)!));
        (string[]? groups, string[]? batches, string[]? plates, string[]? wells) =
            (Values(_group), Values(_batch), Values(_plate), Values(_well));
        RequireBatches(batches, names, sampleOf);
        Sample[] samples =
            [.. Enumerable.Range(0, sampleOf.Length).GroupBy(stratum => sampleOf[stratum]).Select(own => new Sample(
                names[own.Key],
                GroupOf(names[own.Key], own, groups),
                Shared(own, batches),
                Shared(own, plates),
                Shared(own, wells)))];
        string? control = groups is null ? null : GroupChecks.FindControl(samples, _options, _warnings);
        if (groups is not null && (batches ?? Values(_factors.InSheet("batch"))) is { } known)
        {
            GroupChecks.WarnIfConfounded(
                [.. sampleOf.Zip(known, (own, name) => (samples[own].Group, name))], control, _warnings);
        }

        (string[] batchNames, int[] batchOf) = Number(batches ?? []);
        return new Experiment
        {
            Options = _options,
            Strata = strata,
            Samples = samples,
            SampleOf = sampleOf,
            Batches = batchNames,
            BatchOf = batchOf,
            Control = control,
            Joined = JoinedColumns(),
        };
    }

    private TextTable ReadSheet(string path, CancellationToken cancellation)
    {
        // A wildcard easily takes in the sheet too. A lone workbook, though, may hold both the samples and the cells.
        string whole = Path.GetFullPath(path);
        return _table.Files.Length > 1 && _table.Files.Any(file => Path.GetFullPath(file.Path) == whole)
            ? throw new ArgumentException(
                $"{path} is the sheet of --samples, and is also among the tables. Leave it out of those.")
            : TextTable.Read(path, _warnings, cancellation);
    }

    private void Join(Stratum[] strata)
    {
        if (strata.Length == 0)
        {
            throw new InvalidDataException($"{_table.Description} has no rows of data.");
        }

        _strata = strata;
        _lines = _sheet is null
            ? Array.ConvertAll(strata, _ => Array.Empty<string>())
            : Array.ConvertAll(
                new SheetJoin(_sheet, _factors.Keys).Match(strata, stratum => _table.Files[stratum.File].Path, _warnings),
                line => _sheet.Lines[line]);
    }

    private string[]? Values(Factor? factor) => factor is null ? null : [.. _strata.Zip(_lines, factor.Invoke)];

    private SheetColumn[] JoinedColumns() => [.. SheetColumns
        .Select(column => SheetColumn.Of(column.Item, Array.ConvertAll(_lines, line => line[column.Index])))];

    private string[] Names(string[] values)
    {
        if (_options.SampleColumn is null || !values.Any(Spellings.IsBlank))
        {
            return Array.ConvertAll(values, value => value.Length == 0 ? Unnamed : value);
        }

        _warnings.Add($"Some rows have no value in '{SampleColumn}'. They are counted as '{Unnamed}', which is in no group.");
        return Array.ConvertAll(values, value => Spellings.IsBlank(value) ? Unnamed : value);
    }

    /// <summary>
    /// Every plate has a well A01, so a well is named within its plate, or its file if the sheet tells those apart.
    /// </summary>
    private string[] WellNames(string[] wells, string[]? plates)
    {
        string[] names = Names(wells);
        string[] files = Array.ConvertAll(_strata, _factors.FileName);
        string[]? within = plates?.Distinct().Count() > 1 ? plates : plates is null && IsJoinedByFile ? files : null;
        string? repeated = names.Zip(files).Distinct().CountBy(place => place.First).FirstOrDefault(well => well.Value > 1).Key;
        if (plates is null && within is null && repeated is not null)
        {
            _warnings.Add($"Well {repeated} is in several files, and is taken for one sample. If the files are different plates, "
                + "list each file's wells in a sheet with the columns 'file' and 'well'.");
        }

        return within is null ? names : [.. within.Zip(names, (plate, well) => well == Unnamed ? well : $"{plate}:{well}")];
    }

    private string? GroupOf(string sample, IEnumerable<int> strata, string[]? groups)
    {
        string[] own = groups is null || sample == Unnamed ? [] : [.. strata.Select(stratum => groups[stratum]).Distinct()];
        return own switch
        {
            [] => null,
            [string only] => Spellings.IsBlank(only) && only != _options.Control ? null : only,
            _ => throw new InvalidDataException(
                $"The sample '{sample}' has rows in several groups of '{_options.GroupColumn}': '{own[0]}' and '{own[1]}'. "
                + "A sample lies in one group. Name the column that tells samples apart with --sample."),
        };
    }

    private void RequireBatches(string[]? batches, string[] samples, int[] sampleOf)
    {
        string[] lacking = [.. (batches ?? []).Zip(sampleOf)
            .Where(stratum => Spellings.IsBlank(stratum.First)).Select(stratum => $"'{samples[stratum.Second]}'").Distinct()];
        if (lacking.Length > 0)
        {
            throw new InvalidDataException(
                $"Rows of {ColumnNames.List(lacking)} have no value in '{_options.BatchColumn}'. Every row needs a batch.");
        }
    }
}

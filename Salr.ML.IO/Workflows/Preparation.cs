using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Workflows;

/// <summary>The compensation and arcsinh that a table gets before it is clustered.</summary>
internal sealed class Preparation
{
    private readonly TableView _table;
    private readonly Spillover?[] _spillovers;
    private readonly (int Column, double Cofactor)[] _arcsinhs;
    private readonly int _features;

    /// <summary>Any one channel, if the files are to be compensated whenever they have a matrix.</summary>
    private readonly string? _placeholder;

    public Preparation(Table source, int[] features, TableFitOptions options, WarningList warnings)
    {
        TableView table = source.View;
        _table = table;
        _features = features.Length;
        IsCytometry = table.Files[0].IsCytometry;
        if (table.Files.FirstOrDefault(file => file.IsCytometry != IsCytometry) is { } other)
        {
            throw new InvalidDataException(
                $"{table.Files[0].Path} and {other.Path} cannot be clustered together: an FCS file's values are transformed, "
                + "and other tables' are not.");
        }

        int[] signals = [.. Enumerable.Range(0, table.Columns.Length)
            .Where(column => table.Columns[column].Cofactor is not null)];
        double? common = options.Cofactor ?? signals.Select(column => table.Columns[column].Cofactor).FirstOrDefault();
        _arcsinhs = [.. (IsCytometry ? signals : features)
            .Select(column => (Column: column, Cofactor: common ?? source.Choice.SuitedCofactor(column)))
            .Where(step => step.Cofactor > 0)];
        _spillovers = [.. table.Files.Select(file => options.Compensate ? file.Spillover : null)];
        _placeholder = IsCytometry && options.Compensate && features.Length > 0 ? table.Columns[features[0]].Name : null;
        WarnOfUnlikeMatrices(warnings);
        Prepared = TransformedFile.Apply(table, _spillovers, _arcsinhs);
    }

    public bool IsCytometry { get; }

    public bool HasArcsinh => _arcsinhs.Length > 0;

    /// <summary>The table after the steps.</summary>
    public TableView Prepared { get; }

    /// <summary>The steps, in words.</summary>
    public IEnumerable<string> Describe()
    {
        if (_spillovers.OfType<Spillover>().FirstOrDefault(matrix => !matrix.IsIdentity) is { } spillover)
        {
            yield return $"compensated {spillover.Channels.Count} channels by the file's spillover matrix";
        }

        if (_arcsinhs.DistinctBy(step => step.Cofactor).Count() == 1 && (IsCytometry || _arcsinhs.Length == _features))
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"arcsinh with cofactor {_arcsinhs[0].Cofactor} on {_arcsinhs.Length} {(IsCytometry ? "channels" : "columns")}");
        }
        else if (HasArcsinh)
        {
            yield return string.Join(", ", _arcsinhs.Select(step =>
                string.Create(CultureInfo.InvariantCulture, $"arcsinh({_table.Columns[step.Column].Name} / {step.Cofactor})")));
        }
    }

    /// <summary>A prepared value of a column, without its arcsinh.</summary>
    public double UndoArcsinh(string name, double value) =>
        Array.Find(_arcsinhs, step => _table.Columns[step.Column].Name == name).Cofactor is > 0 and double cofactor
            ? cofactor * Math.Sinh(value)
            : value;

    /// <summary>The steps as a pipeline, for the saved model. It can hold only the first file's matrix.</summary>
    public TransformerChain<ITransformer> ToTransformer()
    {
        TransformsCatalog catalog = new MLContext(0).Transforms;
        var steps = new EstimatorChain<ITransformer>();
        steps = _spillovers[0] is { IsIdentity: false } spillover ? steps.Append(catalog.Compensate(spillover))
            : _placeholder is not null ? steps.Append(CytometryCatalog.CompensateNothing(catalog, _placeholder))
            : steps;
        foreach (IGrouping<double, string> names in
            _arcsinhs.GroupBy(step => step.Cofactor, step => _table.Columns[step.Column].Name))
        {
            steps = steps.Append(catalog.Arcsinh(names.Key, names));
        }

        return steps.Fit(_table);
    }

    private void WarnOfUnlikeMatrices(WarningList warnings)
    {
        int first = Array.FindIndex(_spillovers, spillover => spillover is { IsIdentity: false });
        if (first < 0 || _table.Files.Length == 1)
        {
            return;
        }

        string title = _table.Files[first].Title;
        string[] lacking = [.. _table.Files.Where((_, file) => _spillovers[file] is null).Select(file => file.Title)];
        if (lacking.Length > 0)
        {
            warnings.Add(
                $"{title} was compensated, but these have no spillover matrix, and were not: {ColumnNames.List(lacking)}.");
        }

        Spillover reference = InTableNames(first)!;
        if (_table.Files.Where((_, file) => InTableNames(file)?.IsSameAs(reference) == false).FirstOrDefault() is { } other)
        {
            warnings.Add($"{other.Title} and {title} have different spillover matrices. Each file is compensated by its own.");
        }
    }

    // One file may name a channel by its marker, and another by its detector.
    private Spillover? InTableNames(int file)
    {
        Dictionary<string, string> names = _table.Sources[file].Index()
            .Where(source => source.Item >= 0)
            .ToDictionary(source => _table.Files[file].Columns[source.Item].Name, source => _table.Columns[source.Index].Name);
        return _spillovers[file]?.Rename(channel => names[channel]);
    }
}

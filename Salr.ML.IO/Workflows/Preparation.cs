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
    private readonly int[] _arcsinhColumns;

    public Preparation(TableView table, int[] features, TableFitOptions options, WarningList warnings)
    {
        _table = table;
        IsCytometry = table.Files[0].IsCytometry;
        if (table.Files.FirstOrDefault(file => file.IsCytometry != IsCytometry) is { } other)
        {
            throw new InvalidDataException(
                $"{table.Files[0].Path} and {other.Path} cannot be clustered together: an FCS file's values are transformed, "
                + "and other tables' are not.");
        }

        int[] signals = [.. Enumerable.Range(0, table.Columns.Length)
            .Where(column => table.Columns[column].Cofactor is not null)];
        Cofactor = options.Cofactor ?? signals.Select(column => table.Columns[column].Cofactor).FirstOrDefault() ?? 0;
        _arcsinhColumns = Cofactor == 0 ? [] : IsCytometry ? signals : features;
        _spillovers = [.. table.Files.Select(file => options.Compensate ? file.Spillover : null)];
        foreach (TableFile file in table.Files.Where((_, file) => !AreSame(_spillovers[0], _spillovers[file])))
        {
            warnings.Add($"{file.Path} and {table.Files[0].Path} have different spillover matrices. "
                + "Each file is compensated by its own, but a saved model holds only the first file's.");
        }

        TableFile[] files = [.. table.Files.Select(Transform)];
        Prepared = new TableView(files, [.. table.Columns.Select((column, index) => AsIn(files, column, index))], table.Sources);
    }

    public bool IsCytometry { get; }

    /// <summary>0 for no arcsinh.</summary>
    public double Cofactor { get; }

    /// <summary>The table after the steps.</summary>
    public TableView Prepared { get; }

    /// <summary>The steps, in words.</summary>
    public IEnumerable<string> Describe()
    {
        if (_spillovers.OfType<Spillover>().FirstOrDefault() is { } spillover)
        {
            yield return $"compensated {spillover.Channels.Count} channels by the file's spillover matrix";
        }

        if (_arcsinhColumns.Length > 0)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"arcsinh with cofactor {Cofactor} on {_arcsinhColumns.Length} {(IsCytometry ? "channels" : "columns")}");
        }
    }

    /// <summary>The steps as a pipeline, for the saved model.</summary>
    public TransformerChain<ITransformer> ToTransformer()
    {
        TransformsCatalog catalog = new MLContext(0).Transforms;
        var steps = new EstimatorChain<ITransformer>();
        steps = _spillovers[0] is { } spillover ? steps.Append(catalog.Compensate(spillover)) : steps;
        IEnumerable<string> names = _arcsinhColumns.Select(column => _table.Columns[column].Name);
        steps = _arcsinhColumns.Length > 0 ? steps.Append(catalog.Arcsinh(Cofactor, names)) : steps;
        return steps.Fit(_table);
    }

    private static bool AreSame(Spillover? first, Spillover? second) => first?.IsSameAs(second) ?? second is null;

    private TableFile Transform(TableFile file, int index) =>
        _spillovers[index] is null && _arcsinhColumns.Length == 0
            ? file
            : new TransformedFile(file, _spillovers[index], Cofactor, _arcsinhColumns.Select(column =>
                _table.Sources[index][column]).ToHashSet());

    private ColumnInfo AsIn(TableFile[] files, ColumnInfo column, int index) =>
        files[0] is TransformedFile transformed && _table.Sources[0][index] is >= 0 and int own && transformed.IsChanged(own)
            ? column with { Type = NumberDataViewType.Single }
            : column;
}

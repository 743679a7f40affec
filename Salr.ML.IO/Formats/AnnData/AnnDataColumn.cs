using Microsoft.ML.Data;
using PureHDF;

namespace Salr.ML.IO.Formats.AnnData;

/// <summary>One column of an AnnData data frame: an array, an array with a mask of its nulls, or codes into categories.</summary>
internal sealed class AnnDataColumn
{
    private const int CategoriesAtOnce = 4096;

    private readonly H5Array _values;
    private readonly H5Array? _mask;
    private readonly string[]? _categories;

    private AnnDataColumn(IH5Object values, IH5Object? mask = null, IH5Object? categories = null)
    {
        _values = new H5Array(values, rank: 1);
        _mask = mask is null ? null : new H5Array(mask, rank: 1);
        _categories = categories is null ? null : ReadCategories(categories);

        // A data view has missing values only among floats and text.
        Type = _categories is not null ? TextDataViewType.Instance
            : _mask is null ? _values.Type
            : _values.Type is NumberDataViewType ? NumberDataViewType.Double
            : TextDataViewType.Instance;
    }

    public DataViewType Type { get; }

    public long Rows => _values.Rows;

    /// <summary>Whether <see cref="ReadNumbers"/> gives every value exactly.</summary>
    public bool IsNumeric => Type is NumberDataViewType && !_values.IsLong;

    /// <exception cref="NotSupportedException">The column is of a kind that a table cannot hold.</exception>
    public static AnnDataColumn Open(IH5Group frame, string name)
    {
        IH5Object item = frame.Get(name);
        if (item is not IH5Group group)
        {
            // Before anndata 0.8, a column's categories lay apart from its codes.
            IH5Object? categories = item.AttributeExists("categories") ? frame.Group("__categories").Get(name) : null;
            return new AnnDataColumn(item, categories: categories);
        }

        return group.LinkExists("codes") ? new AnnDataColumn(group.Get("codes"), categories: group.Get("categories"))
            : group.LinkExists("mask") ? new AnnDataColumn(group.Get("values"), mask: group.Get("mask"))
            : throw new NotSupportedException($"'{name}' is not a column of values.");
    }

    /// <summary>The column that names a data frame's rows, and its own name.</summary>
    public static (string Name, AnnDataColumn Column) OpenIndex(IH5Group frame)
    {
        string name = frame.Attribute("_index").Read<string>();
        return (name, Open(frame, name));
    }

    /// <summary>The names of a data frame's other columns.</summary>
    public static string[] Names(IH5Group frame)
    {
        IH5Attribute order = frame.Attribute("column-order");
        return order.Space.Dimensions switch
        {
            [0] => [],
            [] when order.Space.Type == H5DataspaceType.Null => [],
            [] => [order.Read<string>()],
            [<= Limits.Columns] => order.Read<string[]>(),
            _ => throw new InvalidDataException($"'{frame.Name}' is past the limit of {Limits.Columns} columns."),
        };
    }

    public double[] ReadNumbers(long first, int rows) => Masked(_values.Read(first, rows), first, double.NaN);

    public string[] ReadText(long first, int rows) => _categories is null
        ? Masked(_values.ReadText(first, rows), first, "")
        : [.. _values.Read(first, rows).Select(Category)];

    private static string[] ReadCategories(IH5Object item)
    {
        var array = new H5Array(item is IH5Group nullable ? nullable.Get("values") : item, rank: 1);
        if (array.Rows > Limits.H5Categories)
        {
            throw new InvalidDataException($"A column is past the limit of {Limits.H5Categories} categories.");
        }

        // HDF5 fills what was never written with one value, so a damaged length soon shows as a repeat.
        var seen = new HashSet<string>();
        return [.. Enumerable.Range(0, (int)array.Rows).Chunk(CategoriesAtOnce)
            .SelectMany(places => array.ReadText(places[0], places.Length))
            .Select(name =>
                seen.Add(name) ? name : throw new InvalidDataException("It is damaged: a column lists a category twice."))];
    }

    private string Category(double code) =>
        code == -1 ? ""
        : code >= 0 && code < _categories!.Length ? _categories[(int)code]
        : throw new InvalidDataException("It is damaged: a code has no category.");

    private T[] Masked<T>(T[] values, long first, T missing)
    {
        foreach ((int row, double isNull) in (_mask?.Read(first, values.Length) ?? []).Index())
        {
            values[row] = isNull != 0 ? missing : values[row];
        }

        return values;
    }
}

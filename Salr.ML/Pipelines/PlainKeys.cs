using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Pipelines;

/// <summary>Covers each key column with its plain numbers, because a DataFrame cannot hold keys.</summary>
internal sealed class PlainKeys(DataViewSchema input, DataViewSchema.Column[] keys)
    : ColumnAppender(input, keys, keys.Select(key => new DataViewSchema.DetachedColumn(key.Name, NumberDataViewType.UInt32)))
{
    private readonly DataViewSchema.Column[] _keys = keys;

    public static IDataView Of(IDataView data) =>
        new PlainKeys(data.Schema, [.. data.Schema.Where(IsKey)]).AppendTo(data);

    protected override Delegate[] CreateGetters(DataViewRow input) => [.. _keys.Select(input.GetGetter<uint>)];

    private static bool IsKey(DataViewSchema.Column column) =>
        !column.IsHidden && column.Type is KeyDataViewType && column.Type.RawType == typeof(uint);
}

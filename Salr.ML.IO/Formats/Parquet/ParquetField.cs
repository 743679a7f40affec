using Microsoft.ML.Data;
using ParquetSharp;
using ParquetSharp.Schema;

namespace Salr.ML.IO.Formats.Parquet;

/// <summary>One leaf of a Parquet schema that a table can hold: a value in each row, or a list of numbers.</summary>
internal sealed record ParquetField(int Index, string Name, ParquetKind Kind, short PresentLevel)
{
    /// <summary>Doubles hold every whole number up to this.</summary>
    private const double LargestExactWhole = 1L << 53;

    /// <summary>For a list, the definition level from which an entry is one of its items, and not a null or empty list.</summary>
    public short? ItemLevel { get; private init; }

    /// <summary>The number of values in each row.</summary>
    public int Width { get; init; } = 1;

    /// <summary>The field, or null for a map, a list of lists, of records or of text, or an unknown kind of value.</summary>
    public static ParquetField? Describe(ColumnDescriptor column, int index)
    {
        if (column.MaxRepetitionLevel > 1 || ParquetKind.Of(column) is not { } kind)
        {
            return null;
        }

        Step[] path = [.. PathTo(column).Reverse()];
        if (column.MaxRepetitionLevel == 0)
        {
            return new ParquetField(index, NameOf(path), kind, column.MaxDefinitionLevel);
        }

        int repeated = Array.FindIndex(path, step => step.Repetition == Repetition.Repeated);
        if (kind.Type is not NumberDataViewType || path[repeated..].Any(step => step.HasSeveralFields))
        {
            return null;
        }

        bool isWrapped = repeated > 0 && path[repeated - 1].IsList;
        return new ParquetField(index, NameOf(path[..(isWrapped ? repeated : repeated + 1)]), kind, column.MaxDefinitionLevel)
        {
            ItemLevel = (short)path[..(repeated + 1)].Count(step => step.Repetition != Repetition.Required),
        };
    }

    /// <summary>A column for a value, or one for each place in a list, named as the slots of a vector are when written.</summary>
    public IEnumerable<ColumnInfo> Columns(IEnumerable<RowGroupReader> groups) => ItemLevel is null
        ? [new ColumnInfo(Name, TypeOf(groups))]
        : Enumerable.Range(1, Width).Select(slot => new ColumnInfo($"{Name}.{slot}", FloatingType) { IsInMatrix = true });

    private DataViewType FloatingType => Kind.Type.RawType == typeof(float) ? Kind.Type : NumberDataViewType.Double;

    private static string NameOf(Step[] path) => string.Join('.', path.Select(step => step.Name)) is [_, ..] name
        ? name
        : "index";

    /// <summary>From the leaf up, without the root.</summary>
    private static IEnumerable<Step> PathTo(ColumnDescriptor column)
    {
        for (Node? node = column.SchemaNode; node is not null;)
        {
            using Node current = node;
            using LogicalType logical = current.LogicalType;
            node = current.Parent;
            if (node is not null)
            {
                yield return new Step(
                    current.Name,
                    current.Repetition,
                    logical.Type == LogicalTypeEnum.List,
                    current is GroupNode { FieldCount: > 1 });
            }
        }
    }

    /// <summary>
    /// A data view has missing values only among floats and text, so other columns that have nulls become one of those.
    /// </summary>
    private DataViewType TypeOf(IEnumerable<RowGroupReader> groups)
    {
        if (Kind.Type is TextDataViewType || Kind.Type.RawType == typeof(float) || Kind.Type.RawType == typeof(double))
        {
            return Kind.Type;
        }

        (bool HasNoNulls, bool IsHuge)[] parts = [.. groups.Select(Summarise)];
        bool isComplete = PresentLevel == 0 || parts.All(part => part.HasNoNulls);
        return isComplete && Kind.Type.RawType != typeof(ulong) ? Kind.Type
            : Kind.Type is NumberDataViewType && !parts.Any(part => part.IsHuge) ? NumberDataViewType.Double
            : TextDataViewType.Instance;
    }

    private (bool HasNoNulls, bool IsHuge) Summarise(RowGroupReader group)
    {
        using ColumnChunkMetaData chunk = group.MetaData.GetColumnChunkMetaData(Index);
        using Statistics? statistics = chunk.Statistics;
        bool isHuge = statistics is Statistics<long> { HasMinMax: true } range && (IsHuge(range.Min) || IsHuge(range.Max));
        return (statistics?.NullCount == 0, isHuge);
    }

    private bool IsHuge(long stored) =>
        (Kind.Type.RawType == typeof(ulong) ? (ulong)stored : Math.Abs((double)stored)) > LargestExactWhole;

    private sealed record Step(string Name, Repetition Repetition, bool IsList, bool HasSeveralFields);
}

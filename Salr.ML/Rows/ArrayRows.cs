using System.Numerics;
using System.Numerics.Tensors;

namespace Salr.ML.Rows;

/// <summary>Rows that the caller holds in arrays.</summary>
internal sealed class ArrayRows<T>(IReadOnlyList<T[]> rows, IReadOnlyList<double>? weights) : IRowSource, IRowReader
    where T : INumberBase<T>
{
    private int _next;

    public IReadOnlyList<string> FeatureNames { get; } =
        [.. Enumerable.Range(0, rows.Count == 0 ? 0 : rows[0].Length).Select(column => $"Features[{column}]")];

    public long? Count => rows.Count;

    public IRowReader[] Open(int most)
    {
        _next = 0;
        return [this];
    }

    public bool Read(RowBlock block)
    {
        Func<string> current = () => $"Row {_next}";
        block.Count = Math.Min(block.Capacity, rows.Count - _next);
        for (int row = 0; row < block.Count; row++, _next++)
        {
            if (rows[_next]?.Length != block.Columns)
            {
                throw new InvalidDataException(
                    $"Row {_next} has {rows[_next]?.Length ?? 0} values, but row 0 has {block.Columns}.");
            }

            TensorPrimitives.ConvertTruncating<T, double>(rows[_next], block.Row(row));
            block.Weights[row] = RowBlock.CheckWeight(weights?[_next] ?? 1, current);
            block.Ids[row] = (ulong)_next;
        }

        return block.Count > 0;
    }

    public void Dispose()
    {
    }
}

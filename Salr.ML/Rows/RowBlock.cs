using System.Globalization;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Salr.ML.Rows;

/// <summary>Some consecutive rows of a table. Values are doubles, so that a large offset costs no precision.</summary>
internal sealed class RowBlock
{
    /// <summary>Small enough that a block stays in the processor's cache between being read and being used.</summary>
    private const int ValuesPerBlock = 1 << 14;

    private bool _isAllFinite;

    public RowBlock(int columns)
    {
        Columns = columns;
        Capacity = CapacityFor(columns);
        Values = new double[Capacity * columns];
        Weights = new double[Capacity];
        Ids = new ulong[Capacity];
    }

    public int Columns { get; }

    public int Capacity { get; }

    public int Count { get; set; }

    public double[] Values { get; }

    public double[] Weights { get; }

    /// <summary>For each row, a number that is the same in every pass and at any thread count.</summary>
    public ulong[] Ids { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => Values.AsSpan(row * Columns, Columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsFinite(ReadOnlySpan<double> row)
    {
        foreach (double value in row)
        {
            if (!double.IsFinite(value))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Gives back a row's weight, if it is one. The limit keeps any sum of weights finite.</summary>
    public static double CheckWeight(double weight, Func<string> source) => weight is >= 0 and <= 1e100
        ? weight
        : throw new InvalidDataException(string.Create(
            CultureInfo.InvariantCulture,
            $"{source()} has the weight {weight}. Every row needs a weight from 0 to 1e100; a missing one reads as NaN."));

    public static int CapacityFor(int columns) => Math.Clamp(ValuesPerBlock / columns / 16 * 16, 16, 2048);

    /// <summary>Called once the block is filled. One vectorised look at it usually spares a look at each row.</summary>
    public void Seal() => _isAllFinite = TensorPrimitives.IsFiniteAll<double>(Values.AsSpan(0, Count * Columns));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsFinite(int row) => _isAllFinite || IsFinite(Row(row));

    /// <summary>Writes the rows' expected standard scores, one column after another, for vector code to work on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Standardize(ColumnScale[] scales, PointSet scores)
    {
        for (int axis = 0; axis < scales.Length; axis++)
        {
            scales[axis].ExpectedScores(Values.AsSpan(scales[axis].Column), Columns, scores.Axes[axis].AsSpan(0, Count));
        }
    }

    /// <summary>Whether a fit can learn from the row: it has every feature, and some weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsUsable(int row) => Weights[row] > 0 && IsFinite(row);
}

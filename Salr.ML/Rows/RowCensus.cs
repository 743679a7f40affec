using System.Runtime.CompilerServices;

namespace Salr.ML.Rows;

/// <summary>How many of some rows a fit can learn from.</summary>
/// <param name="Rows">All the rows.</param>
/// <param name="Usable">Those that have every feature, and some weight.</param>
/// <param name="Missing">For each feature, the rows that lack it.</param>
internal sealed record RowCensus(long Rows, long Usable, long[] Missing)
{
    public RowCensus Merge(RowCensus other) =>
        new(Rows + other.Rows, Usable + other.Usable, [.. Missing.Zip(other.Missing, (own, more) => own + more)]);

    /// <exception cref="InvalidDataException">No row is usable.</exception>
    public void RequireUsable(IReadOnlyList<string> names)
    {
        if (Usable > 0)
        {
            return;
        }

        string[] worst = [.. names.Zip(Missing, (name, missing) => (name, missing))
            .Where(column => column.missing > 0)
            .OrderByDescending(column => column.missing)
            .Take(5)
            .Select(column => $"'{column.name}' (missing in {column.missing} rows)")];
        throw new InvalidDataException(
            Rows == 0 ? "There are no rows to cluster."
            : worst.Length == 0 ? $"None of the {Rows} rows has a weight above 0."
            : $"None of the {Rows} rows has a finite value in every feature. Leave out, or fill in: {string.Join(", ", worst)}.");
    }

    /// <summary>One thread's counts.</summary>
    internal sealed class Tally(int columns)
    {
        private readonly long[] _missing = new long[columns];
        private long _rows;
        private long _unusable;

        public RowCensus Census => new(_rows, _rows - _unusable, _missing);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Take(RowBlock block)
        {
            _rows += block.Count;
            for (int row = 0; row < block.Count; row++)
            {
                if (!block.IsUsable(row))
                {
                    CountMissing(block.Row(row));
                    _unusable++;
                }
            }
        }

        private void CountMissing(ReadOnlySpan<double> row)
        {
            for (int column = 0; column < row.Length; column++)
            {
                _missing[column] += double.IsFinite(row[column]) ? 0 : 1;
            }
        }
    }
}

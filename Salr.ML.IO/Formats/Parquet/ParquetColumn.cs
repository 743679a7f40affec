using System.Globalization;
using System.Numerics;
using Microsoft.ML.Data;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace Salr.ML.IO.Formats.Parquet;

/// <summary>The values of one Parquet column in one row group.</summary>
internal abstract class ParquetColumn
{
    /// <summary>Doubles hold every whole number up to this.</summary>
    private const double LargestExactWhole = 1L << 53;

    /// <summary>How to read a field, or null if it is not a kind that a table can hold.</summary>
    public static Func<ParquetColumn>? MakerFor(DataField field)
    {
        bool isUtc = field is DateTimeDataField { IsAdjustedToUTC: true, DateTimeFormat: not DateTimeFormat.Date };
        return field.MaxRepetitionLevel > 0 ? null
            : Number<float>() ?? Number<double>() ?? Number<decimal>()
            ?? Number<sbyte>() ?? Number<short>() ?? Number<int>() ?? Number<long>()
            ?? Number<byte>() ?? Number<ushort>() ?? Number<uint>() ?? Number<ulong>()
            ?? Other<ReadOnlyMemory<char>>((value, text) => text.Append(value.Span))
            ?? Other<ReadOnlyMemory<byte>>((value, text) => text.Append(Convert.ToHexString(value.Span)))
            ?? Other<bool>((value, text) => text.Append(value ? "true"u8 : "false"u8))
            ?? Other<DateTime>((value, text) =>
                text.Format(isUtc ? value : new DateTime(value.Ticks), Utf8Buffer.DateFormat))
            ?? Other<DateOnly>((value, text) => text.Format(value, "O"))
            ?? Other<TimeOnly>((value, text) => text.Format(value, "O"))
            ?? Other<TimeSpan>((value, text) => text.Format(value, "c"))
            ?? Other<Guid>((value, text) => text.Format(value));

        Func<ParquetColumn>? Number<T>()
            where T : struct, INumber<T> =>
            field.ClrType == typeof(T)
                ? () => new Values<T>(field, (value, text) => text.Format(value), double.CreateTruncating)
                : null;

        Func<ParquetColumn>? Other<T>(Action<T, Utf8Buffer> spell)
            where T : struct =>
            field.ClrType == typeof(T) ? () => new Values<T>(field, spell, toNumber: null) : null;
    }

    /// <summary>
    /// A data view has missing values only among floats and text, so other columns that have nulls become one of those.
    /// </summary>
    public static DataViewType TypeOf(DataField field, IEnumerable<DataColumnStatistics?> statistics)
    {
        bool isComplete = !field.IsNullable || statistics.All(group => group?.NullCount == 0);
        return Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Single => NumberDataViewType.Single,
            TypeCode.Boolean when isComplete => BooleanDataViewType.Instance,
            TypeCode.DateTime when isComplete => DateTimeDataViewType.Instance,
            >= TypeCode.SByte and <= TypeCode.Int32 when isComplete => NumberDataViewType.Int32,
            TypeCode.UInt32 or TypeCode.Int64 when isComplete => NumberDataViewType.Int64,
            TypeCode.Int64 or TypeCode.UInt64 when statistics.Any(group => IsHuge(group?.MinValue) || IsHuge(group?.MaxValue)) =>
                TextDataViewType.Instance,
            >= TypeCode.SByte and <= TypeCode.Decimal => NumberDataViewType.Double,
            _ => TextDataViewType.Instance,
        };
    }

    public abstract Task LoadAsync(ParquetRowGroupReader group);

    public abstract bool TryNumber(int row, Utf8Buffer scratch, out double value);

    public abstract ReadOnlySpan<byte> Text(int row, Utf8Buffer scratch);

    private static bool IsHuge(object? value) =>
        Math.Abs(Convert.ToDouble(value, CultureInfo.InvariantCulture)) > LargestExactWhole;

    private sealed class Values<T>(DataField field, Action<T, Utf8Buffer> spell, Func<T, double>? toNumber) : ParquetColumn
        where T : struct
    {
        private T[] _values = [];
        private int[] _levels = [];

        public override async Task LoadAsync(ParquetRowGroupReader group)
        {
            int rows = (int)group.RowCount;
            _values = _values.Length == rows ? _values : new T[rows];
            _levels = _levels.Length == rows || field.MaxDefinitionLevel == 0 ? _levels : new int[rows];
            await group.ReadRawAsync<T>(field, _values, field.MaxDefinitionLevel == 0 ? default(Memory<int>?) : _levels, null);

            // The values come without their nulls. Spread them out, from the back.
            int next = _levels.AsSpan().Count(field.MaxDefinitionLevel);
            for (int row = _levels.Length - 1; row >= 0; row--)
            {
                _values[row] = IsNull(row) ? default : _values[--next];
            }
        }

        public override bool TryNumber(int row, Utf8Buffer scratch, out double value)
        {
            if (toNumber is null)
            {
                return NumberFormat.Point.TryParse(Text(row, scratch), out value);
            }

            value = IsNull(row) ? double.NaN : toNumber(_values[row]);
            return true;
        }

        public override ReadOnlySpan<byte> Text(int row, Utf8Buffer scratch)
        {
            scratch.Clear();
            if (!IsNull(row))
            {
                spell(_values[row], scratch);
            }

            return scratch.Span;
        }

        private bool IsNull(int row) => _levels.Length > 0 && _levels[row] != field.MaxDefinitionLevel;
    }
}

using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Microsoft.ML.Data;
using ParquetSharp;

namespace Salr.ML.IO.Formats.Parquet;

/// <summary>What a column's stored values mean.</summary>
/// <param name="Type">Its type in a data view, if it has no nulls.</param>
/// <param name="NewColumn">Makes a holder for its values.</param>
internal sealed record ParquetKind(DataViewType Type, Func<ParquetColumn> NewColumn)
{
    /// <summary>The Julian day of 1 January 1970.</summary>
    private const int EpochJulianDay = 2_440_588;

    /// <summary>Arrow's widest decimal has 76 digits.</summary>
    private const int MostDecimals = 76;

    /// <summary>The kind of a column, or null if a table cannot hold it.</summary>
    public static ParquetKind? Of(ColumnDescriptor column)
    {
        using LogicalType logical = column.LogicalType;
        return column.PhysicalType switch
        {
            _ when logical is DecimalLogicalType { Scale: var scale } => scale <= MostDecimals ? OfDecimal(column, scale) : null,
            PhysicalType.Boolean => Spelled<bool, bool>(
                BooleanDataViewType.Instance, value => value, (value, text) => text.Append(value ? "true"u8 : "false"u8)),
            PhysicalType.Float => Number<float, float>(NumberDataViewType.Single, value => value),
            PhysicalType.Double => Number<double, double>(NumberDataViewType.Double, value => value),
            PhysicalType.Int32 => OfInt32(logical),
            PhysicalType.Int64 => OfInt64(logical),
            PhysicalType.Int96 => Date<Int96>(FromInt96),
            PhysicalType.ByteArray => OfBytes(logical.Type),
            PhysicalType.FixedLenByteArray => OfFixedBytes(logical.Type, column.TypeLength),
            _ => null,
        };
    }

    private static ParquetKind OfInt32(LogicalType logical) => logical switch
    {
        DateLogicalType => Date<int>(days => DateTime.SpecifyKind(DateTime.UnixEpoch.AddDays(days), DateTimeKind.Unspecified)),
        TimeLogicalType => Time<int>(milliseconds => milliseconds * TimeSpan.TicksPerMillisecond),
        IntLogicalType { IsSigned: false, BitWidth: 32 } => Number<int, uint>(NumberDataViewType.Int64, value => (uint)value),
        _ => Number<int, int>(NumberDataViewType.Int32, value => value),
    };

    private static ParquetKind OfInt64(LogicalType logical) => logical switch
    {
        TimestampLogicalType { TimeUnit: var unit, IsAdjustedToUtc: var isUtc } => Date<long>(value =>
            new DateTime(DateTime.UnixEpoch.Ticks + Ticks(value, unit), isUtc ? DateTimeKind.Utc : DateTimeKind.Unspecified)),
        TimeLogicalType { TimeUnit: var unit } => Time<long>(value => Ticks(value, unit)),
        IntLogicalType { IsSigned: false } => Number<long, ulong>(NumberDataViewType.UInt64, value => (ulong)value),
        _ => Number<long, long>(NumberDataViewType.Int64, value => value),
    };

    private static ParquetKind OfBytes(LogicalTypeEnum logical) =>
        logical is LogicalTypeEnum.String or LogicalTypeEnum.Enum or LogicalTypeEnum.Json
            ? Text<ByteArray>(value => value.Length == 0 ? "" : Marshal.PtrToStringUTF8(value.Pointer, value.Length))
            : Text<ByteArray>(value => Convert.ToHexString(Copy(value.Pointer, value.Length)));

    private static ParquetKind? OfFixedBytes(LogicalTypeEnum logical, int length) => logical switch
    {
        LogicalTypeEnum.Float16 => Number<FixedLenByteArray, float>(
            NumberDataViewType.Single, value => (float)BitConverter.Int16BitsToHalf(Marshal.ReadInt16(value.Pointer))),
        LogicalTypeEnum.Uuid =>
            Text<FixedLenByteArray>(value => new Guid(Copy(value.Pointer, length), bigEndian: true).ToString()),
        LogicalTypeEnum.Interval => null,
        _ => Text<FixedLenByteArray>(value => Convert.ToHexString(Copy(value.Pointer, length))),
    };

    private static ParquetKind OfDecimal(ColumnDescriptor column, int scale)
    {
        int length = column.TypeLength;
        return column.PhysicalType switch
        {
            PhysicalType.Int32 => Scaled<int>(value => value),
            PhysicalType.Int64 => Scaled<long>(value => value),
            PhysicalType.ByteArray => Scaled<ByteArray>(value => new(Copy(value.Pointer, value.Length), isBigEndian: true)),
            _ => Scaled<FixedLenByteArray>(value => new(Copy(value.Pointer, length), isBigEndian: true)),
        };

        // Spelled and then parsed, so that the double is the nearest to the digits.
        ParquetKind Scaled<TStored>(Func<TStored, BigInteger> convert)
            where TStored : unmanaged =>
            Spelled(NumberDataViewType.Double, convert, (whole, text) =>
            {
                string digits = BigInteger.Abs(whole).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
                text.Append(whole.Sign < 0 ? "-" : "").Append(scale == 0 ? digits : digits.Insert(digits.Length - scale, "."));
            });
    }

    private static long Ticks(long value, TimeUnit unit) => unit switch
    {
        TimeUnit.Millis => checked(value * TimeSpan.TicksPerMillisecond),
        TimeUnit.Micros => checked(value * TimeSpan.TicksPerMicrosecond),
        _ => value / TimeSpan.NanosecondsPerTick,
    };

    // Impala's and Spark's old timestamp: nanoseconds of the day, then the Julian day.
    private static DateTime FromInt96(Int96 value) => new(
        DateTime.UnixEpoch.AddDays((long)value.C - EpochJulianDay).Ticks
        + Ticks(((long)value.B << 32) | (uint)value.A, TimeUnit.Nanos));

    private static byte[] Copy(nint pointer, int length)
    {
        var bytes = new byte[length];
        if (length > 0)
        {
            Marshal.Copy(pointer, bytes, 0, length);
        }

        return bytes;
    }

    private static ParquetKind Number<TStored, T>(DataViewType type, Func<TStored, T> convert)
        where TStored : unmanaged
        where T : INumber<T> =>
        new(type, () => ParquetColumn.Create(convert, (value, text) => text.Format(value), double.CreateTruncating));

    private static ParquetKind Text<TStored>(Func<TStored, string> convert)
        where TStored : unmanaged =>
        Spelled(TextDataViewType.Instance, convert, (value, text) => text.Append(value));

    private static ParquetKind Date<TStored>(Func<TStored, DateTime> convert)
        where TStored : unmanaged =>
        Spelled(DateTimeDataViewType.Instance, convert, (value, text) => text.Format(value, Utf8Buffer.DateFormat));

    private static ParquetKind Time<TStored>(Func<TStored, long> toTicks)
        where TStored : unmanaged =>
        Spelled<TStored, TimeOnly>(
            TextDataViewType.Instance, value => new(toTicks(value)), (value, text) => text.Format(value, Utf8Buffer.TimeFormat));

    private static ParquetKind Spelled<TStored, T>(DataViewType type, Func<TStored, T> convert, Action<T, Utf8Buffer> spell)
        where TStored : unmanaged =>
        new(type, () => ParquetColumn.Create(convert, spell, toNumber: null));
}

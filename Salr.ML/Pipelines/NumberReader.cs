using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Pipelines;

/// <summary>Copies the current row's values of one column to the start of a buffer, and says how many it has.</summary>
internal abstract class NumberReader
{
    /// <summary>A column with more values than the buffer holds writes none.</summary>
    public abstract int Read(Span<double> values);

    public static bool CanRead(DataViewType itemType) => itemType is NumberDataViewType;

    public static NumberReader For(DataViewRow row, DataViewSchema.Column column) =>
        Type.GetTypeCode((column.Type is VectorDataViewType vector ? vector.ItemType : column.Type).RawType) switch
        {
            TypeCode.Single => For<float>(row, column),
            TypeCode.Double => For<double>(row, column),
            TypeCode.SByte => For<sbyte>(row, column),
            TypeCode.Byte => For<byte>(row, column),
            TypeCode.Int16 => For<short>(row, column),
            TypeCode.UInt16 => For<ushort>(row, column),
            TypeCode.Int32 => For<int>(row, column),
            TypeCode.UInt32 => For<uint>(row, column),
            TypeCode.Int64 => For<long>(row, column),
            _ => For<ulong>(row, column),
        };

    private static NumberReader For<T>(DataViewRow row, DataViewSchema.Column column)
        where T : struct, INumberBase<T> =>
        column.Type is VectorDataViewType
            ? new VectorReader<T>(row.GetGetter<VBuffer<T>>(column))
            : new ScalarReader<T>(row.GetGetter<T>(column));

    private sealed class ScalarReader<T>(ValueGetter<T> getter) : NumberReader
        where T : struct, INumberBase<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override int Read(Span<double> values)
        {
            T value = default;
            getter(ref value);
            if (values.Length > 0)
            {
                values[0] = double.CreateTruncating(value);
            }

            return 1;
        }
    }

    private sealed class VectorReader<T>(ValueGetter<VBuffer<T>> getter) : NumberReader
        where T : struct, INumberBase<T>
    {
        private VBuffer<T> _buffer;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override int Read(Span<double> values)
        {
            getter(ref _buffer);
            if (_buffer.Length <= values.Length)
            {
                Copy(in _buffer, values);
            }

            return _buffer.Length;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy<T>(in VBuffer<T> vector, Span<double> values)
        where T : struct, INumberBase<T>
    {
        ReadOnlySpan<T> stored = vector.GetValues();
        if (vector.IsDense)
        {
            for (int i = 0; i < stored.Length; i++)
            {
                values[i] = double.CreateTruncating(stored[i]);
            }

            return;
        }

        values[..vector.Length].Clear();
        ReadOnlySpan<int> indices = vector.GetIndices();
        for (int i = 0; i < stored.Length; i++)
        {
            values[indices[i]] = double.CreateTruncating(stored[i]);
        }
    }
}

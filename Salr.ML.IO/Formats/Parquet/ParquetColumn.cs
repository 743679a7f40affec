using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ParquetSharp;

namespace Salr.ML.IO.Formats.Parquet;

/// <summary>The values of one field in one row group. The items of a list follow each other, row after row.</summary>
internal abstract class ParquetColumn
{
    /// <summary>Stands for the length of lists that differ in it.</summary>
    public const int Ragged = -1;

    /// <summary>Enough to make a call into the library free, and few enough to stay in the processor's cache.</summary>
    private const int BatchValues = 4096;

    /// <summary>Bytes are stored as pointers that last for one batch, so <paramref name="convert"/> must copy them.</summary>
    public static ParquetColumn Create<TStored, T>(
        Func<TStored, T> convert, Action<T, Utf8Buffer> spell, Func<T, double>? toNumber)
        where TStored : unmanaged =>
        new Values<TStored, T>(convert, spell, toNumber);

    /// <summary>The one length of a field's lists, <see cref="Ragged"/>, or 0 if all are null or empty.</summary>
    public abstract int MeasureLists(ColumnReader reader, ParquetField field);

    public abstract void Load(ColumnReader reader, ParquetField field, int rows);

    public abstract bool TryNumber(int index, Utf8Buffer scratch, out double value);

    /// <summary>Reads every <paramref name="step"/>th value from an index into every <paramref name="stride"/>th place.</summary>
    public abstract bool TryNumbers(int index, int step, Utf8Buffer scratch, Span<double> values, int stride);

    public abstract ReadOnlySpan<byte> Text(int index, Utf8Buffer scratch);

    private sealed class Values<TStored, T>(Func<TStored, T> convert, Action<T, Utf8Buffer> spell, Func<T, double>? toNumber)
        : ParquetColumn
        where TStored : unmanaged
    {
        // They grow as values arrive, so that a damaged count costs no memory.
        private readonly List<T> _values = [];
        private readonly List<bool> _isPresent = [];

        public override int MeasureLists(ColumnReader reader, ParquetField field)
        {
            var lengths = new HashSet<int>();
            int length = 0;
            using var batch = new Batch<TStored>(reader);
            while (lengths.Count < 2 && batch.Read())
            {
                for (int entry = 0; entry < batch.Count; entry++)
                {
                    if (batch.Repetitions[entry] == 0)
                    {
                        EndList();
                    }

                    length += batch.Definitions[entry] >= field.ItemLevel ? 1 : 0;
                }
            }

            EndList();
            return lengths.Count > 1 ? Ragged : lengths.SingleOrDefault();

            void EndList()
            {
                if (length > 0)
                {
                    lengths.Add(length);
                }

                length = 0;
            }
        }

        public override void Load(ColumnReader reader, ParquetField field, int rows)
        {
            _values.Clear();
            _isPresent.Clear();
            long expected = (long)rows * field.Width;
            using var batch = new Batch<TStored>(reader);
            while (_values.Count <= expected && batch.Read())
            {
                if (!TryTakeWhole(batch, field))
                {
                    Take(batch, field, expected);
                }
            }

            if (_values.Count != expected)
            {
                throw new InvalidDataException("It has more or fewer values than its rows need.");
            }
        }

        public override bool TryNumber(int index, Utf8Buffer scratch, out double value)
        {
            if (toNumber is null)
            {
                return NumberFormat.Point.TryParse(Text(index, scratch), out value);
            }

            value = _isPresent[index] ? ToNumber(_values[index]) : double.NaN;
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override bool TryNumbers(int index, int step, Utf8Buffer scratch, Span<double> values, int stride)
        {
            ReadOnlySpan<T> stored = CollectionsMarshal.AsSpan(_values);
            ReadOnlySpan<bool> isPresent = CollectionsMarshal.AsSpan(_isPresent);
            for (int place = 0; place < values.Length; place += stride, index += step)
            {
                if (toNumber is not null)
                {
                    values[place] = isPresent[index] ? ToNumber(stored[index]) : double.NaN;
                }
                else if (!TryNumber(index, scratch, out values[place]))
                {
                    return false;
                }
            }

            return true;
        }

        public override ReadOnlySpan<byte> Text(int index, Utf8Buffer scratch)
        {
            scratch.Clear();
            if (_isPresent[index])
            {
                spell(_values[index], scratch);
            }

            return scratch.Span;
        }

        /// <summary>Nearly all measurements are of these two types, for which the compiler leaves no test and no call.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double ToNumber(T value) =>
            typeof(T) == typeof(float) ? (float)(object)value!
            : typeof(T) == typeof(double) ? (double)(object)value!
            : toNumber!(value);

        /// <summary>
        /// Takes a batch of numbers that are stored as they are held, with no null, in one copy. False for any other.
        /// </summary>
        private bool TryTakeWhole(Batch<TStored> batch, ParquetField field)
        {
            if (field.ItemLevel is not null || batch.Present < batch.Count || toNumber is null
                || _values is not List<TStored> same)
            {
                return false;
            }

            same.AddRange(batch.Values.AsSpan(0, batch.Count));
            CollectionsMarshal.SetCount(_isPresent, same.Count);
            CollectionsMarshal.AsSpan(_isPresent)[^batch.Count..].Fill(true);
            return true;
        }

        /// <summary>The values come without their nulls, which the definition levels mark.</summary>
        private void Take(Batch<TStored> batch, ParquetField field, long expected)
        {
            for (int entry = 0, next = 0; entry < batch.Count && _values.Count <= expected; entry++)
            {
                if (field.ItemLevel is not null && (batch.Repetitions[entry] == 0) != (_values.Count % field.Width == 0))
                {
                    throw new InvalidDataException($"Its lists are not all of length {field.Width}.");
                }

                bool isPresent = field.PresentLevel == 0 || batch.Definitions[entry] == field.PresentLevel;
                for (int copies = batch.Definitions[entry] < field.ItemLevel ? field.Width : 1; copies > 0; copies--)
                {
                    _values.Add(isPresent ? convert(batch.Values[next++]) : default!);
                    _isPresent.Add(isPresent);
                }
            }
        }
    }

    private sealed class Batch<TStored>(ColumnReader reader) : IDisposable
        where TStored : unmanaged
    {
        public TStored[] Values { get; } = ArrayPool<TStored>.Shared.Rent(BatchValues);

        public short[] Definitions { get; } = ArrayPool<short>.Shared.Rent(BatchValues);

        public short[] Repetitions { get; } = ArrayPool<short>.Shared.Rent(BatchValues);

        public int Count { get; private set; }

        /// <summary>How many of the entries are not null.</summary>
        public int Present { get; private set; }

        public bool Read()
        {
            Count =
                (int)((ColumnReader<TStored>)reader).ReadBatch(BatchValues, Definitions, Repetitions, Values, out long present);
            Present = (int)present;
            return Count > 0;
        }

        public void Dispose()
        {
            ArrayPool<TStored>.Shared.Return(Values);
            ArrayPool<short>.Shared.Return(Definitions);
            ArrayPool<short>.Shared.Return(Repetitions);
        }
    }
}

using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using Microsoft.ML.Data;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Salr.ML.IO.Formats.AnnData;

/// <summary>An HDF5 data set of numbers, booleans or text, in one or two dimensions, read some whole rows at a time.</summary>
internal sealed class H5Array
{
    /// <summary>Threads read rows a little apart, so the chunks of this many bands of rows are kept unzipped.</summary>
    private const int BandsKept = 3;

    private readonly NativeDataset _dataset;
    private readonly H5DatasetAccess _access;
    private readonly int _rank;
    private readonly ReadNumbers? _readNumbers;

    public H5Array(IH5Object item, int rank)
    {
        _dataset = item as NativeDataset ?? throw new InvalidDataException($"'{item.Name}' is not an array.");
        _rank = rank;
        ulong[] shape = _dataset.Space.Dimensions;
        if (shape.Length != rank || _dataset.Layout.Class == H5DataLayoutClass.VirtualStorage)
        {
            throw new InvalidDataException($"'{item.Name}' is not a {rank}-dimensional array that is stored in the file.");
        }

        Rows = checked((long)shape[0]);
        Width = rank == 1 ? 1 : checked((long)shape[1]);
        (Type, _readNumbers) = Describe(_dataset.Type);
        _access = _dataset.Layout.Class == H5DataLayoutClass.Chunked ? new(ChunkCache: NewCache()) : default;
    }

    private delegate void ReadNumbers(long first, int rows, Span<double> values);

    public long Rows { get; }

    public long Width { get; }

    public DataViewType Type { get; }

    /// <summary>Whether a double may lose digits of it.</summary>
    public bool IsLong => Type.RawType == typeof(long) && _dataset.Type.Size == sizeof(long);

    /// <summary>Fills <paramref name="values"/> with rows from <paramref name="first"/> on. A boolean is 0 or 1.</summary>
    public void Read(long first, Span<double> values)
    {
        if (!values.IsEmpty)
        {
            ReadNumbers read = _readNumbers ?? throw new InvalidDataException($"'{_dataset.Name}' holds text, not numbers.");
            read(first, (int)(values.Length / Width), values);
        }
    }

    public double[] Read(long first, int rows)
    {
        var values = new double[rows * Width];
        Read(first, values);
        return values;
    }

    /// <summary>Values of any type, with every digit.</summary>
    public string[] ReadText(long first, int rows) =>
        rows == 0 ? []
        : Type is TextDataViewType ? [.. ReadAs<string?>(first, rows).Select(text => text ?? "")]
        : Type is BooleanDataViewType ? [.. Read(first, rows).Select(value => value != 0 ? "true" : "false")]
        : IsLong && _dataset.Type.FixedPoint.IsSigned ? Spell(ReadAs<long>(first, rows))
        : IsLong ? Spell(ReadAs<ulong>(first, rows))
        : Type.RawType == typeof(float) ? Spell(Read(first, rows).Select(value => (float)value))
        : Spell(Read(first, rows));

    private static string[] Spell<T>(IEnumerable<T> values)
        where T : IFormattable =>
        [.. values.Select(value => value.ToString(null, CultureInfo.InvariantCulture))];

    private (DataViewType, ReadNumbers?) Describe(IH5DataType type) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 2) => (NumberDataViewType.Single, Widen<Half>),
        (H5DataTypeClass.FloatingPoint, 4) => (NumberDataViewType.Single, Widen<float>),
        (H5DataTypeClass.FloatingPoint, 8) => (NumberDataViewType.Double, Widen<double>),
        (H5DataTypeClass.FixedPoint, 1) => (NumberDataViewType.Int32, type.FixedPoint.IsSigned ? Widen<sbyte> : Widen<byte>),
        (H5DataTypeClass.FixedPoint, 2) => (NumberDataViewType.Int32, type.FixedPoint.IsSigned ? Widen<short> : Widen<ushort>),
        (H5DataTypeClass.FixedPoint, 4) when type.FixedPoint.IsSigned => (NumberDataViewType.Int32, Widen<int>),
        (H5DataTypeClass.FixedPoint, 4) => (NumberDataViewType.Int64, Widen<uint>),
        (H5DataTypeClass.FixedPoint, 8) => (NumberDataViewType.Int64, type.FixedPoint.IsSigned ? Widen<long> : Widen<ulong>),
        (H5DataTypeClass.Enumerated, 1) => (BooleanDataViewType.Instance, Widen<sbyte>),
        (H5DataTypeClass.VariableLength, _) or (H5DataTypeClass.String, > 0 and <= Limits.LineBytes) =>
            (TextDataViewType.Instance, null),
        _ => throw new NotSupportedException($"'{_dataset.Name}' holds values of a kind that a table cannot."),
    };

    private SimpleReadingChunkCache NewCache()
    {
        ulong[] chunk = _dataset.Layout.Chunks;
        double chunkBytes = chunk.Take(_rank).Aggregate((double)_dataset.Type.Size, (bytes, side) => bytes * side);
        if (chunkBytes is <= 0 or > Limits.H5ChunkBytes)
        {
            throw new InvalidDataException(
                $"A chunk of '{_dataset.Name}' is empty, or past the limit of {Limits.H5ChunkBytes >> 20} MB.");
        }

        // The library searches every kept chunk for one to drop, so keeping many small ones would take quadratic time.
        double kept = BandsKept * (_rank == 1 ? 1 : Math.Ceiling((double)Width / chunk[1]));
        return new SimpleReadingChunkCache(
            (int)kept, (ulong)Math.Clamp(kept * chunkBytes, TableFile.BlockBytes, Limits.H5ChunkBytes));
    }

    private T[] ReadAs<T>(long first, int rows) => _dataset.Read<T[]>(_access, Select(first, rows));

    private void Widen<T>(long first, int rows, Span<double> values)
        where T : struct, INumberBase<T>
    {
        T[] rented = ArrayPool<T>.Shared.Rent(values.Length);
        Span<T> stored = rented.AsSpan(0, values.Length);
        _dataset.Read(_access, stored, Select(first, rows));
        TensorPrimitives.ConvertTruncating<T, double>(stored, values);
        ArrayPool<T>.Shared.Return(rented);
    }

    private HyperslabSelection Select(long first, int rows) =>
        first < 0 || first + rows > Rows ? throw new InvalidDataException($"'{_dataset.Name}' is shorter than the file says.")
        : _rank == 1 ? new((ulong)first, (ulong)rows)
        : new(rank: 2, starts: [(ulong)first, 0], blocks: [(ulong)rows, (ulong)Width]);
}

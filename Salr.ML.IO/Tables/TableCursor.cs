using System.Globalization;
using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables;

/// <summary>Reads one lane's share of the blocks of each file. A cell is parsed only when it is asked for.</summary>
internal sealed class TableCursor(TableView view, bool[] active, int lane, int lanes, Action onBlock) : DataViewRowCursor,
IWrittenRow
{
    /// <summary>A message quotes no more of a cell than this.</summary>
    private const int LongestQuote = 40;

    private BlockReader? _reader;
    private int[] _sources = [];
    private byte[] _fileName = [];
    private int _block;
    private int _row;
    private int _rows;
    private int _singlyUntil;
    private long _position = -1;

    public int FileIndex { get; private set; } = -1;

    public override long Position => _position;

    public override long Batch => ((long)Math.Max(FileIndex, 0) << 32) + _block;

    public override DataViewSchema Schema => view.Schema;

    public override bool MoveNext()
    {
        bool hasRow = ++_row < _rows || NextBlock();
        _position = hasRow ? _position + 1 : -1;
        return hasRow;
    }

    /// <summary>A cell as a number, whatever the column's type; NaN if it is missing.</summary>
    public double Number(int column)
    {
        int source = _sources[column];
        return source < 0 ? double.NaN
            : _reader!.TryNumber(_row, source, out double value) ? value
            : throw NotA("a number", column);
    }

    /// <summary>
    /// Reads some columns of the current row, and of as many after it in its block as there is room for. It does not move.
    /// </summary>
    /// <param name="columns">The columns.</param>
    /// <param name="values">Takes the rows, each of which starts with the columns.</param>
    /// <param name="width">The length of one of those rows.</param>
    /// <returns>The number of rows. Near a word or an absent column it is 1, so that an error is thrown at its own row.</returns>
    public int Numbers(int[] columns, Span<double> values, int width)
    {
        int count = Math.Min(_rows - _row, values.Length / width);
        if (_row >= _singlyUntil)
        {
            int[] sources = Array.ConvertAll(columns, column => _sources[column]);
            if (sources.Min() >= 0 && _reader!.TryNumbers(_row, sources, values[..(count * width)], width))
            {
                return count;
            }

            _singlyUntil = _row + count;
        }

        for (int place = 0; place < columns.Length; place++)
        {
            values[place] = Number(columns[place]);
        }

        return 1;
    }

    public bool HasSpelling(int column) => true;

    public ReadOnlySpan<byte> Spelling(int column) => _sources[column] switch
    {
        TableView.Absent => [],
        TableView.FileName => _fileName,
        int source => _reader!.Text(_row, source),
    };

    /// <summary>A cell as its file has it, before any transform.</summary>
    public ReadOnlySpan<byte> Original(int column) =>
        _sources[column] is >= 0 and int source ? _reader!.Original.Text(_row, source) : Spelling(column);

    public override bool IsColumnActive(DataViewSchema.Column column) => active[column.Index];

    public override ValueGetter<DataViewRowId> GetIdGetter() =>
        (ref DataViewRowId id) => id = new DataViewRowId((ulong)(_reader!.FirstId(_block) + _row), (ulong)FileIndex);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
        (IsColumnActive(column) ? Getter(column.Index, column.Type.RawType) : null) as ValueGetter<TValue>
        ?? throw new InvalidOperationException(
            $"The column '{column.Name}' is not active, or is not of type {typeof(TValue).Name}.");

    /// <summary>
    /// A <see cref="ValueGetter{TValue}"/> that reads a column as some type, or null if no column can be read as that.
    /// </summary>
    public Delegate? Getter(int column, Type type) => Type.GetTypeCode(type) switch
    {
        TypeCode.Single => new ValueGetter<float>((ref value) => value = (float)Number(column)),
        TypeCode.Double => new ValueGetter<double>((ref value) => value = Number(column)),
        TypeCode.SByte => Whole<sbyte>(column),
        TypeCode.Byte => Whole<byte>(column),
        TypeCode.Int16 => Whole<short>(column),
        TypeCode.UInt16 => Whole<ushort>(column),
        TypeCode.Int32 => Whole<int>(column),
        TypeCode.UInt32 => Whole<uint>(column),
        TypeCode.Int64 => Whole<long>(column),
        TypeCode.UInt64 => Whole<ulong>(column),
        TypeCode.Boolean =>
            new ValueGetter<bool>((ref value) => value = bool.TryParse(Text(column), out bool flag) ? flag : Number(column) != 0),
        TypeCode.DateTime => new ValueGetter<DateTime>((ref value) => value = Date(column)),
        _ when type == TextDataViewType.Instance.RawType =>
            new ValueGetter<ReadOnlyMemory<char>>((ref value) => value = Text(column).AsMemory()),
        _ => null,
    };

    /// <summary>An error that names the current row's place and quotes its cell.</summary>
    public InvalidDataException NotA(string kind, int column)
    {
        string text = string.Concat(Text(column).Take(LongestQuote).Select(letter => char.IsControl(letter) ? '?' : letter));
        return new(
            $"{view.Files[FileIndex].Path}, {_reader!.Locate(_row)}, column '{view.Columns[column].Name}': "
            + $"'{text}' is not {kind}. "
            + "Correct it, or leave the column out with --exclude.");
    }

    protected override void Dispose(bool disposing)
    {
        _reader?.Dispose();
        base.Dispose(disposing);
    }

    private string Text(int column) => Encoding.UTF8.GetString(Spelling(column));

    private DateTime Date(int column) =>
        DateTime.TryParse(Text(column), CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind, out DateTime date)
            ? date
            : throw NotA("a date", column);

    private ValueGetter<T> Whole<T>(int column)
        where T : struct, System.Numerics.IBinaryInteger<T> =>
        (ref T value) => value = T.TryParse(Spelling(column), NumberStyles.Float, CultureInfo.InvariantCulture, out T whole)
            ? whole
            : throw NotA($"a whole number that fits in {typeof(T).Name}", column);

    private bool NextBlock()
    {
        _row = 0;
        _rows = 0;
        _singlyUntil = 0;
        while (_rows == 0)
        {
            _block += lanes;
            while (_reader is null || !_reader.Load(_block))
            {
                if (!NextFile())
                {
                    return false;
                }
            }

            onBlock();
            _rows = _reader.Rows;
        }

        return true;
    }

    private bool NextFile()
    {
        _reader?.Dispose();
        _reader = null;
        if (FileIndex + 1 == view.Files.Length)
        {
            return false;
        }

        FileIndex++;
        _reader = view.Files[FileIndex].OpenReader();
        _sources = view.Sources[FileIndex];
        _fileName = Encoding.UTF8.GetBytes(view.FileNames[FileIndex]);

        // Each file starts on another lane, so that many small files are shared out too.
        _block = (lane + FileIndex) % lanes;
        return true;
    }
}

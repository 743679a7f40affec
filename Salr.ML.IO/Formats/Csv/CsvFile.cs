using System.Text.Unicode;

namespace Salr.ML.IO.Formats.Csv;

/// <summary>A file of delimited UTF-8 text.</summary>
internal sealed class CsvFile : TableFile
{
    private readonly ByteSource _source;
    private readonly WarningList _warnings;
    private readonly byte _separator;
    private readonly NumberFormat[] _formats;
    private readonly CsvBlocks _blocks;

    /// <param name="source">The text.</param>
    /// <param name="options">What should not be guessed.</param>
    /// <param name="warnings">Takes what was guessed or skipped.</param>
    /// <param name="pointColumns">For a spreadsheet, the columns that are known to have a decimal point.</param>
    public CsvFile(ByteSource source, TableOptions options, WarningList warnings, IReadOnlySet<int>? pointColumns = null)
        : base(source.Name)
    {
        _source = source;
        IsSheet = pointColumns is not null;
        _warnings = warnings;
        CsvSample sample = CsvSample.Take(source, options.Separator);
        if (sample.Rows.Count == 0)
        {
            throw new InvalidDataException($"{Path} is empty.");
        }

        var header = new CsvHeader(sample, options.HasHeader, Path, warnings);
        SampleRow[] data = [.. sample.Rows.Skip(header.FirstDataRow)];
        long start = data.Length > 0 ? data[0].Offset : source.Length;
        CheckEncoding(source.Head((int)Math.Min(start, Limits.LineBytes)));
        Columns = header.Columns;
        _separator = sample.Separator;
        _formats = DecimalMarks.Choose(data, header.Columns, _separator, options.DecimalMark, pointColumns, Path, warnings);
        long end = CsvFooter.FindEnd(source, start, _separator, data, warnings);
        _blocks = new CsvBlocks(source, start, end, data.Length > 0 ? data[0].Line : 0, _separator);
    }

    /// <summary>Whether the text was copied from a spreadsheet.</summary>
    public bool IsSheet { get; }

    public override IReadOnlyList<ColumnInfo> Columns { get; }

    public override long? RowCount => null;

    public override int BlockCount => (int)(_source.Length / BlockBytes) + 1;

    public override BlockReader OpenReader() => new Reader(this);

    public override void Dispose() => _source.Dispose();

    private void CheckEncoding(byte[] header)
    {
        if (!Utf8.IsValid(header))
        {
            TextEncodings.Mend(header, Path, firstLine: 1, _warnings);
        }
    }

    private sealed class Reader(CsvFile file) : BlockReader
    {
        private readonly CsvRecords _records = new(file._separator, file.Path);
        private readonly NumberFormat[] _formats = file._formats;
        private readonly List<long> _lines = [];
        private readonly Utf8Buffer _respelled = new();
        private byte[] _text = [];

        public override bool Load(int block)
        {
            if (file._blocks.Find(block) is not (long offset, int length, long line))
            {
                return false;
            }

            _text = _text.Length >= length ? _text : new byte[Math.Max(length, (int)Math.Min(BlockBytes, file._source.Length))];
            file._source.Read(offset, _text.AsSpan(0, length));
            if (!Utf8.IsValid(_text.AsSpan(0, length)))
            {
                _text = TextEncodings.Mend(_text.AsSpan(0, length), file.Path, line, file._warnings);
                length = _text.Length;
            }

            _lines.Clear();
            _records.Start(_text, length, line);
            while (_records.Read())
            {
                if (IsRow(_lines.Count * _formats.Length))
                {
                    _lines.Add(_records.Line);
                }

                _records.Keep(_lines.Count * _formats.Length);
            }

            Rows = _lines.Count;
            return true;
        }

        public override bool TryNumber(int row, int column, out double value) =>
            _formats[column].TryParse(_records[(row * _formats.Length) + column], out value);

        public override ReadOnlySpan<byte> Text(int row, int column)
        {
            ReadOnlySpan<byte> text = _records[(row * _formats.Length) + column];
            NumberFormat format = _formats[column];
            if (format == NumberFormat.Point)
            {
                return text;
            }

            if (format.TryParseDigits(text, out _))
            {
                _respelled.Clear().Append(text).Span.Replace((byte)',', (byte)'.');
                return _respelled.Span;
            }

            return format.TryParse(text, out double value) && double.IsFinite(value)
                ? _respelled.Clear().Format(value).Span
                : text;
        }

        public override string Locate(int row) => $"line {_lines[row]}";

        /// <summary>Whether the record just read, from this field on, is data rather than a blank or a comment.</summary>
        private bool IsRow(int first)
        {
            int count = _records.FieldCount - first;
            bool isComment = _records.IsRemark && count < _formats.Length && _records.AreEmptyFrom(first + 1);
            if (isComment || _records.AreEmptyFrom(first))
            {
                return false;
            }

            if (count < _formats.Length || !_records.AreEmptyFrom(first + _formats.Length))
            {
                string cause = count < _formats.Length
                    ? "Is the file cut short?"
                    : "Does a value hold the separator, without quotes?";
                throw new InvalidDataException(
                    $"{file.Path}, line {_records.Line}: the table has {_formats.Length} columns, but this row has {count}. "
                    + $"{cause}");
            }

            return true;
        }
    }
}

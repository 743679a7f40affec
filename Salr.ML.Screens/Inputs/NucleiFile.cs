using Salr.ML.Imaging.Tables;
using Salr.ML.IO.Formats;

namespace Salr.ML.Screens.Inputs;

/// <summary>The nuclei of a screen as the table that <c>salr nuclei</c> would write. A block is a field.</summary>
/// <param name="name">What to call it in messages.</param>
/// <param name="layout">What all the fields have between them.</param>
/// <param name="fields">The number of fields.</param>
/// <param name="read">Gives a field's nuclei.</param>
internal sealed class NucleiFile(string name, TableLayout layout, int fields, Func<int, NucleusRow[]> read) : TableFile(name)
{
    private readonly NucleiColumn[] _columns =
        [.. NucleiColumns.Of(layout).Where(column => column.Name != NucleiColumns.Features)];

    public override IReadOnlyList<ColumnInfo> Columns =>
        Array.ConvertAll(_columns, column => new ColumnInfo(column.Name, column.Type));

    public override long? RowCount => null;

    public override int BlockCount => fields;

    public override BlockReader OpenReader() => new Reader(_columns, fields, read);

    public override void Dispose()
    {
    }

    private sealed class Reader(NucleiColumn[] columns, int fields, Func<int, NucleusRow[]> read) : BlockReader
    {
        private readonly Utf8Buffer _text = new();
        private NucleusRow[] _rows = [];

        public override bool Load(int block)
        {
            _rows = block < fields ? read(block) : [];
            Rows = _rows.Length;
            return block < fields;
        }

        public override bool TryNumber(int row, int column, out double value)
        {
            double? number = columns[column].Read switch
            {
                Func<NucleusRow, float> single => single(_rows[row]),
                Func<NucleusRow, double> real => real(_rows[row]),
                Func<NucleusRow, int> whole => whole(_rows[row]),
                Func<NucleusRow, bool> flag => flag(_rows[row]) ? 1 : 0,
                _ => null,
            };
            value = number ?? 0;
            return number is not null || NumberFormat.Point.TryParse(Text(row, column), out value);
        }

        public override ReadOnlySpan<byte> Text(int row, int column) => (columns[column].Read switch
        {
            Func<NucleusRow, float> single => _text.Clear().Format(single(_rows[row])),
            Func<NucleusRow, double> real => _text.Clear().Format(real(_rows[row])),
            Func<NucleusRow, int> whole => _text.Clear().Format(whole(_rows[row])),
            Func<NucleusRow, bool> flag => _text.Clear().Append(flag(_rows[row]) ? "True" : "False"),
            Delegate words => _text.Clear().Append(((Func<NucleusRow, ReadOnlyMemory<char>>)words)(_rows[row]).Span),
        }).Span;

        public override string Locate(int row) => $"{_rows[row].Image}, nucleus {_rows[row].Nucleus.Label}";
    }
}

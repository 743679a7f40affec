using System.Globalization;
using System.Numerics;
using Microsoft.ML;
using PureHDF;

namespace Salr.ML.IO.Formats.AnnData;

/// <summary>
/// Writes h5ad: some columns as X, and the others as obs. The rows wait in a temporary file until they are counted.
/// </summary>
internal sealed class AnnDataWriter : ICellSink
{
    private readonly FileStream _temporary;
    private readonly AnnDataLayout _layout;
    private readonly MatrixSpool _matrix;
    private readonly Queue<string> _names;
    private readonly List<Action> _takers = [];
    private readonly List<string> _features = [];
    private readonly List<(string Name, Func<H5Object> Lay)> _notes = [];
    private readonly ColumnUse _use;
    private long _rows;

    private AnnDataWriter(
        DataViewRow row, Func<DataViewSchema.Column, ColumnUse> useOf, FileStream temporary, AnnDataLayout layout)
    {
        _temporary = temporary;
        _layout = layout;
        _matrix = new MatrixSpool(temporary);
        _names = new Queue<string>(OutputCells.Names(row.Schema));
        foreach (DataViewSchema.Column column in OutputCells.Visible(row.Schema))
        {
            _use = useOf(column);
            OutputCells.Connect(row, column, this);
        }
    }

    public static void Write(
        DataViewRowCursor cursor, Func<DataViewSchema.Column, ColumnUse> useOf, Stream stream, CancellationToken cancellation)
    {
        using FileStream temporary = ByteSource.CreateTemporary();
        var writer = new AnnDataWriter(cursor, useOf, temporary, new AnnDataLayout(cancellation));
        if (writer._features.Count == 0)
        {
            throw new ArgumentException("An h5ad file needs measurements for its X, and the table has none.");
        }

        for (; cursor.MoveNext(); writer._rows++)
        {
            cancellation.ThrowIfCancellationRequested();
            writer._takers.ForEach(take => take());
            writer._matrix.EndRow();
        }

        writer._layout.Write(writer.Lay(), stream);
    }

    public void AddNumber<T>(ValueGetter<T> getter)
        where T : unmanaged, INumberBase<T>
    {
        if (_use == ColumnUse.Measurement)
        {
            int column = _features.Count;
            _features.Add(_names.Dequeue());
            Take(getter, value => _matrix.Add(column, double.CreateTruncating(value)));
        }
        else if (_use == ColumnUse.Label)
        {
            AddLabels(getter);
        }
        else
        {
            AddArray(getter, value => value);
        }
    }

    public void AddBoolean(ValueGetter<bool> getter) =>
        AddArray(getter, value => value ? AnnDataLayout.H5Boolean.TRUE : AnnDataLayout.H5Boolean.FALSE);

    public void AddDate(ValueGetter<DateTime> getter) =>
        AddTexts(getter, value => value.ToString(Utf8Buffer.DateFormat, CultureInfo.InvariantCulture));

    public void AddText(ValueGetter<ReadOnlyMemory<char>> getter) => AddTexts(getter, value => value.ToString());

    private void Take<T>(ValueGetter<T> getter, Action<T> keep)
        where T : struct
    {
        T value = default;
        _takers.Add(() =>
        {
            getter(ref value);
            keep(value);
        });
    }

    private void AddArray<T, TStored>(ValueGetter<T> getter, Func<T, TStored> convert)
        where T : struct
        where TStored : unmanaged
    {
        var values = new Spool<TStored>(_temporary);
        Take(getter, value => values.Add(convert(value)));
        _notes.Add((_names.Dequeue(), () => _layout.Array(_rows, values.Pieces())));
    }

    /// <summary>Scanpy groups by categories, and would colour plain numbers as a gradient.</summary>
    private void AddLabels<T>(ValueGetter<T> getter)
        where T : struct, INumberBase<T>
    {
        var labels = new Spool<int>(_temporary);
        var distinct = new HashSet<int>();
        Take(getter, value =>
        {
            labels.Add(int.CreateChecked(value));
            distinct.Add(int.CreateChecked(value));
        });
        _notes.Add((_names.Dequeue(), Lay));

        H5Object Lay()
        {
            int[] sorted = [.. distinct.Order()];
            return _layout.Categorical(
                _rows,
                labels.Pieces().Select(piece => Array.ConvertAll(piece, label => Array.BinarySearch(sorted, label))),
                [.. sorted.Select(label => label.ToString(CultureInfo.InvariantCulture))]);
        }
    }

    /// <summary>As anndata itself does, text that repeats becomes categories.</summary>
    private void AddTexts<T>(ValueGetter<T> getter, Func<T, string> spell)
        where T : struct
    {
        var codes = new Spool<int>(_temporary);
        var texts = new OrderedDictionary<string, bool>();
        Take(getter, value =>
        {
            string text = spell(value);
            int code = -1;
            if (text.Length > 0)
            {
                texts.TryAdd(text, true, out code);
            }

            codes.Add(code);
        });
        _notes.Add((_names.Dequeue(), Lay));

        H5Object Lay() =>
            texts.Count == _rows ? _layout.Texts(_rows, texts.Keys) : _layout.Categorical(_rows, codes.Pieces(), texts.Keys);
    }

    private H5File Lay()
    {
        List<(string Name, H5Object Values)> notes = [.. _notes.Select(note => (note.Name, note.Lay()))];

        // The rows' names must differ. Those of several files together may not, and then they stay a column.
        int named = notes.FindIndex(note => note is (AnnDataFile.IndexColumn, H5Dataset<string[]>));
        H5Object index = named >= 0 ? notes[named].Values : _layout.Texts(_rows, RowNumbers());
        return new H5File
        {
            ["X"] = _matrix.Lay(_layout, _features.Count),
            ["obs"] = AnnDataLayout.DataFrame(index, [.. notes.Where(note => note.Values != index)]),
            ["var"] = AnnDataLayout.DataFrame(_layout.Texts(_features.Count, _features), []),
        };
    }

    private IEnumerable<string> RowNumbers()
    {
        for (long row = 0; row < _rows; row++)
        {
            yield return row.ToString(CultureInfo.InvariantCulture);
        }
    }
}

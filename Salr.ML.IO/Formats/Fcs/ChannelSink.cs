using System.Numerics;
using Microsoft.ML;

namespace Salr.ML.IO.Formats.Fcs;

/// <summary>Turns columns into FCS channels. FCS holds only numbers, so text and dates are left out.</summary>
internal sealed class ChannelSink : ICellSink
{
    private readonly Queue<string> _names;

    public ChannelSink(DataViewRow row, IEnumerable<DataViewSchema.Column> columns)
    {
        var chosen = new DataViewSchema.Builder();
        DataViewSchema.Column[] all = [.. columns];
        chosen.AddColumns(all);
        _names = new Queue<string>(OutputCells.Names(chosen.ToSchema()));
        Array.ForEach(all, column => OutputCells.Connect(row, column, this));
    }

    public List<AddedChannel> Channels { get; } = [];

    public List<string> LeftOut { get; } = [];

    public void AddNumber<T>(ValueGetter<T> getter)
        where T : unmanaged, INumberBase<T> =>
        Add(getter, double.CreateTruncating, isWhole: default(T) is not (float or double));

    public void AddBoolean(ValueGetter<bool> getter) => Add(getter, value => value ? 1 : 0, isWhole: true);

    public void AddDate(ValueGetter<DateTime> getter) => LeftOut.Add(_names.Dequeue());

    public void AddText(ValueGetter<ReadOnlyMemory<char>> getter) => LeftOut.Add(_names.Dequeue());

    private void Add<T>(ValueGetter<T> getter, Func<T, double> toNumber, bool isWhole)
        where T : struct
    {
        T value = default;
        Channels.Add(new AddedChannel(_names.Dequeue(), Read, isWhole));

        double Read()
        {
            getter(ref value);
            return toNumber(value);
        }
    }
}

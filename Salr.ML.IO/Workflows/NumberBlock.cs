using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Workflows;

/// <summary>A block that is held as numbers, row after row.</summary>
internal abstract class NumberBlock(int width) : BlockReader
{
    private readonly Utf8Buffer _text = new();

    protected int Width => width;

    protected double[] Values { get; set; } = [];

    public ReadOnlySpan<double> AllRows => Values.AsSpan(0, Rows * width);

    public Span<double> Row(int row) => Values.AsSpan(row * width, width);

    public sealed override bool TryNumber(int row, int column, out double value)
    {
        value = Values[(row * width) + column];
        return true;
    }

    public sealed override ReadOnlySpan<byte> Text(int row, int column) => _text.Clear().Format(Row(row)[column]).Span;
}

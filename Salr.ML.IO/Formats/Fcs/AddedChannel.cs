using System.Buffers.Binary;
using System.Globalization;

namespace Salr.ML.IO.Formats.Fcs;

/// <summary>A column to write as an FCS channel, in the same kind of number as the file's own.</summary>
/// <param name="name">Its name.</param>
/// <param name="read">Gives its value in the current row.</param>
/// <param name="isWhole">Whether it holds whole numbers. Among integers, any other must lie from 0 to 1.</param>
internal sealed class AddedChannel(string name, Func<double> read, bool isWhole)
{
    /// <summary>Among integers a fraction is stored times this, which is declared as its gain, so that readers undo it.</summary>
    private const int FractionGain = 10_000;

    private double _highest;

    public string Name => name;

    /// <summary>The channel's keywords, by what follows <c>$Pn</c>. The range covers the values stored so far.</summary>
    public IEnumerable<(string Suffix, string Value)> Keywords(char type, int bytes)
    {
        // A comma would break any list of channels.
        yield return ("N", name.Replace(',', ' '));
        yield return ("B", $"{8 * bytes}");
        yield return ("E", "0,0");
        yield return ("R", (Math.Floor(_highest) + 1).ToString("F0", CultureInfo.InvariantCulture));
        if (type == 'I' && !isWhole)
        {
            yield return ("G", $"{FractionGain}");
        }
    }

    public void Store(char type, bool isBigEndian, Span<byte> bytes)
    {
        double value = read();
        if (type == 'F')
        {
            BinaryPrimitives.WriteSingleLittleEndian(bytes, (float)value);
        }
        else if (type == 'D')
        {
            BinaryPrimitives.WriteDoubleLittleEndian(bytes, value);
        }
        else
        {
            value = StoreInteger(double.IsNaN(value) ? 0 : isWhole ? value : Math.Round(value * FractionGain), bytes);
        }

        if (isBigEndian)
        {
            bytes.Reverse();
        }

        _highest = value > _highest && value <= float.MaxValue ? value : _highest;
    }

    private double StoreInteger(double value, Span<byte> bytes)
    {
        if (value < 0 || value >= Math.Pow(2, 8 * bytes.Length))
        {
            throw new InvalidDataException(
                $"'{name}' is {value}, which the {8 * bytes.Length}-bit integers of this FCS file cannot hold.");
        }

        Span<byte> wide = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64LittleEndian(wide, (ulong)value);
        wide[..bytes.Length].CopyTo(bytes);
        return value;
    }
}

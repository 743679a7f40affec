using System.Text;
using System.Text.Json.Serialization;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables;

/// <summary>What the first rows of each file show of one column. It can be saved, to spare reading them again.</summary>
internal sealed class ColumnSample
{
    /// <summary>A column with no more distinct values than this may be a set of classes.</summary>
    private const int MostClasses = 20;

    /// <summary>Shorter runs of consecutive numbers happen by chance, and in small examples.</summary>
    private const int ShortestCounter = 20;

    /// <summary>A double holds every whole number of this many digits.</summary>
    private const int ExactDigits = 15;

    /// <summary>So many rows are sampled of any table that has them, however it is cut into files.</summary>
    public const int FewestRows = 100;

    [JsonInclude]
    [JsonObjectCreationHandling(JsonObjectCreationHandling.Populate)]
    private readonly HashSet<double> _distinct = [];

    [JsonInclude]
    private int _steps;

    [JsonInclude]
    private double _logSum;

    [JsonInclude]
    private int _logs;

    private double _previous = double.NaN;

    [JsonInclude]
    public int Numbers { get; private set; }

    [JsonInclude]
    public int Words { get; private set; }

    [JsonInclude]
    public int Rows { get; private set; }

    [JsonInclude]
    public bool AreWhole { get; private set; } = true;

    /// <summary>Whether it holds digits that a double would not give back, such as 007 or a long barcode.</summary>
    [JsonInclude]
    public bool HasCodes { get; private set; }

    /// <summary>Whether each row's number is one more than the last, but for the joins between files.</summary>
    public bool IsCounter => AreWhole && Numbers == Rows && _steps >= Math.Max(ShortestCounter, 0.9 * Rows);

    public bool LooksLikeClasses => AreWhole && _distinct.Count is > 1 and <= MostClasses && Numbers >= 5 * _distinct.Count;

    [JsonInclude]
    public string? FirstWord { get; private set; }

    /// <summary>Whether any cell says true or 1.</summary>
    [JsonInclude]
    public bool HasTrue { get; private set; }

    /// <summary>The geometric mean of the sizes of the first values other than 0; NaN if there are none.</summary>
    [JsonIgnore]
    public double TypicalSize => Math.Exp(_logSum / _logs);

    public void Add(BlockReader reader, int row, int column, bool isText)
    {
        Rows++;
        if (!reader.TryNumber(row, column, out double value))
        {
            Words++;
            HasTrue |= reader.Flag(row, column) == true;
            FirstWord ??= Encoding.UTF8.GetString(reader.Text(row, column));
        }
        else if (!double.IsNaN(value))
        {
            Numbers++;
            AreWhole &= double.IsInteger(value);
            HasCodes |= isText && AreWhole && IsCode(reader.Text(row, column));
            _steps += value == _previous + 1 ? 1 : 0;
            _previous = value;
            HasTrue |= value == 1;
            if (Rows <= FewestRows && double.IsNormal(value))
            {
                _logSum += Math.Log(Math.Abs(value));
                _logs++;
            }

            if (_distinct.Count <= MostClasses)
            {
                _distinct.Add(value);
            }
        }
    }

    private static bool IsCode(ReadOnlySpan<byte> text) =>
        (text is [(byte)'0', _, ..] || text.Length > ExactDigits)
            && !text.TrimStart((byte)'-').ContainsAnyExceptInRange((byte)'0', (byte)'9');
}

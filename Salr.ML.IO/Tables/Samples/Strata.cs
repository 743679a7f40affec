using System.Text;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables.Samples;

/// <summary>The rows of one file that have the same values in some columns.</summary>
/// <param name="File">The file's index.</param>
/// <param name="Values">The values, trimmed.</param>
/// <param name="Key">What tells it from every other stratum of the table.</param>
internal sealed record Stratum(int File, string[] Values, string Key);

/// <summary>
/// Divides a table's rows by their file and their values in some columns. Samples, groups and batches are all unions of
/// these strata, so a pass over the rows need only find each row's stratum.
/// </summary>
internal sealed class Strata
{
    /// <summary>Over five hundred plates of 384 wells. Each costs a kilobyte or two of counts on each thread.</summary>
    public const int Most = 200_000;

    private readonly Dictionary<string, int> _numbers;

    /// <param name="table">The table.</param>
    /// <param name="columns">The columns that divide it.</param>
    /// <param name="sightings">Its strata in the order of their first rows. One that is met again is passed over.</param>
    public Strata(TableView table, int[] columns, IEnumerable<Stratum> sightings)
    {
        Files = table.Files.Length;
        Columns = columns;
        All = [.. sightings.DistinctBy(stratum => stratum.Key).Take(Most + 1)];
        _numbers = All.Length <= Most
            ? All.Index().ToDictionary(stratum => stratum.Item.Key, stratum => stratum.Index)
            : throw TooMany(table, columns);
    }

    /// <summary>The number of the table's files. One with no rows may have no stratum.</summary>
    public int Files { get; }

    /// <summary>The table's columns that <see cref="Stratum.Values"/> are from.</summary>
    public int[] Columns { get; }

    /// <summary>The strata, in the order of their first rows.</summary>
    public Stratum[] All { get; }

    /// <summary>Finds the strata. With no columns they are the files, and no row is read.</summary>
    public static Strata Survey(TableView table, int[] columns, Workers workers, Action<double> onBlock)
    {
        if (columns.Length == 0)
        {
            return new Strata(table, columns, table.Files.Select((_, file) => new Stratum(file, [], $"{file}")));
        }

        List<Sighting> sightings = [];
        Passes.Run(report => table.Open(table.Schema, workers.Threads, report), workers, onBlock, cursor =>
        {
            List<Sighting> own = FirstSightings(cursor, table, columns);
            lock (sightings)
            {
                sightings.AddRange(own);
            }
        });
        return new Strata(table, columns, sightings.OrderBy(sighting => sighting.Place).Select(sighting => sighting.Stratum));
    }

    public int NumberOf(Stratum stratum) => _numbers[stratum.Key];

    /// <summary>Gives the number of the stratum of a cursor's current row.</summary>
    public Func<int> Follow(TableCursor cursor)
    {
        if (Columns.Length == 0)
        {
            return () => cursor.FileIndex;
        }

        var key = new RowKey(cursor, Columns);
        Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> numbers = _numbers.GetAlternateLookup<ReadOnlySpan<char>>();
        int number = 0;
        return () => !key.Advance() || numbers.TryGetValue(key.Text, out number)
            ? number
            : throw new InvalidDataException("A file was changed while it was being read. Run the command again.");
    }

    private static List<Sighting> FirstSightings(TableCursor cursor, TableView table, int[] columns)
    {
        var key = new RowKey(cursor, columns);
        HashSet<string>.AlternateLookup<ReadOnlySpan<char>> seen = new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();
        List<Sighting> sightings = [];
        while (cursor.MoveNext())
        {
            if (key.Advance() && seen.Add(key.Text))
            {
                string[] values = Array.ConvertAll(columns, column => Encoding.UTF8.GetString(cursor.Original(column)).Trim());
                sightings.Add(sightings.Count < Most
                    ? new Sighting((cursor.Batch, cursor.Position), new Stratum(cursor.FileIndex, values, key.Text.ToString()))
                    : throw TooMany(table, columns));
            }
        }

        return sightings;
    }

    private static InvalidDataException TooMany(TableView table, int[] columns) => new(
        $"The values of {ColumnNames.List(columns.Select(column => $"'{table.Columns[column].Name}'"))} divide the rows into "
        + $"more than {Most} parts, which is the limit. A sample, group or batch is a set of rows, such as a well or a donor.");

    private sealed record Sighting((long Batch, long Position) Place, Stratum Stratum);

    /// <summary>A row's file and cells as one run of letters, made without allocating.</summary>
    private sealed class RowKey(TableCursor cursor, int[] columns)
    {
        private Utf8Buffer _current = new();
        private Utf8Buffer _previous = new();
        private char[] _letters = [];

        public ReadOnlySpan<char> Text => _letters.AsSpan(0, _current.Length);

        /// <summary>Reads the current row's key. False if it is the last row's, as it mostly is.</summary>
        public bool Advance()
        {
            (_current, _previous) = (_previous, _current);
            _current.Clear().Format(cursor.FileIndex);
            foreach (int column in columns)
            {
                // No text in UTF-8 holds this byte, so no two sets of cells give one key.
                _current.Append(byte.MaxValue);
                _current.Append(cursor.Original(column));
            }

            if (_current.Span.SequenceEqual(_previous.Span))
            {
                return false;
            }

            _letters = _letters.Length < _current.Length ? new char[2 * _current.Length] : _letters;
            Encoding.Latin1.GetChars(_current.Span, _letters);
            return true;
        }
    }
}

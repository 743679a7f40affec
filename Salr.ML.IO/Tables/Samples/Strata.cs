using System.Text;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables.Samples;

/// <summary>The rows of one file that have the same values in some columns.</summary>
internal sealed record Stratum(int File, string[] Values);

/// <summary>
/// Divides a table's rows by their file and their values in some columns. Samples, groups and batches are all unions of
/// these strata, so a pass over the rows need only find each row's stratum.
/// </summary>
internal sealed class Strata
{
    /// <summary>Over a hundred plates of 384 wells. Each costs a few kilobytes of counts on each thread.</summary>
    public const int Most = 50_000;

    private readonly Dictionary<string, int> _numbers;

    private Strata(int files, int[] columns, Stratum[] all, Dictionary<string, int> numbers)
    {
        Files = files;
        Columns = columns;
        All = all;
        _numbers = numbers;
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
            return new Strata(table.Files.Length, columns, [.. table.Files.Select((_, file) => new Stratum(file, []))], []);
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
        Sighting[] first = [.. sightings.OrderBy(sighting => sighting.Place).DistinctBy(sighting => sighting.Key)];
        return first.Length > Most ? throw TooMany(table, columns) : new Strata(
            table.Files.Length,
            columns,
            Array.ConvertAll(first, sighting => sighting.Stratum),
            first.Index().ToDictionary(sighting => sighting.Item.Key, sighting => sighting.Index));
    }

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
                    ? new Sighting((cursor.Batch, cursor.Position), key.Text.ToString(), new Stratum(cursor.FileIndex, values))
                    : throw TooMany(table, columns));
            }
        }

        return sightings;
    }

    private static InvalidDataException TooMany(TableView table, int[] columns) => new(
        $"The values of {ColumnNames.List(columns.Select(column => $"'{table.Columns[column].Name}'"))} divide the rows into "
        + $"more than {Most} parts, which is the limit. A sample, group or batch is a set of rows, such as a well or a donor.");

    private sealed record Sighting((long Batch, long Position) Place, string Key, Stratum Stratum);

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

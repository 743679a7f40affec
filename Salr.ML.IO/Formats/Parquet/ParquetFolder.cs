using System.Text;
using System.Text.RegularExpressions;
using Microsoft.ML.Data;
using Paths = System.IO.Path;

namespace Salr.ML.IO.Formats.Parquet;

/// <summary>
/// A folder of Parquet files as one table, as Spark, Arrow and DuckDB write it. A sub-folder named <c>plate=p1</c> gives its
/// rows a column. A block is a row group, in the order of the files' paths.
/// </summary>
internal sealed partial class ParquetFolder : TableFile
{
    private const string NullPartition = "__HIVE_DEFAULT_PARTITION__";

    private readonly List<Part> _parts = [];
    private readonly (Part Part, int Group)[] _blocks;
    private readonly int _storedColumns;

    public ParquetFolder(string path, WarningList warnings, CancellationToken cancellation)
        : base(path)
    {
        string[] files = FindFiles();
        try
        {
            foreach (string file in files)
            {
                cancellation.ThrowIfCancellationRequested();
                ParquetFile opened = Open(file, warnings, cancellation);
                _parts.Add(new Part(new(opened), opened.BlockCount));
            }

            ColumnInfo[] stored = MatchColumns();
            _storedColumns = stored.Length;
            Columns = [.. stored, .. MatchPartitions(stored)];
            _blocks = ListBlocks();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>A folder that has been opened before. It opens only the files whose rows are read.</summary>
    /// <param name="path">The folder.</param>
    /// <param name="columns">Its columns.</param>
    /// <param name="members">Its <see cref="Members"/>.</param>
    /// <param name="open">Opens one of its files.</param>
    public ParquetFolder(string path, IReadOnlyList<ColumnInfo> columns, Member[] members, Func<string, ParquetFile> open)
        : base(path)
    {
        _parts = [.. members.Select(member =>
            new Part(new(() => open(member.Path)), member.Groups) { Sources = member.Sources, Values = member.Values })];
        _storedColumns = columns.Count - members[0].Values.Length;
        Columns = columns;
        _blocks = ListBlocks();
    }

    public override IReadOnlyList<ColumnInfo> Columns { get; }

    public Member[] Members => [.. _parts.Select(part => new Member(part.File.Path, part.Groups, part.Sources, part.Values))];

    public override long? RowCount => _parts.Sum(part => part.File.RowCount);

    public override int BlockCount => _blocks.Length;

    public override BlockReader OpenReader() => new Reader(this);

    public override void Dispose() => _parts.ForEach(part => part.Dispose());

    public static ParquetFile Open(string path, WarningList warnings, CancellationToken cancellation)
    {
        ByteSource source = ByteSource.Open(path, cancellation);
        try
        {
            return new ParquetFile(source, warnings);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    private (Part Part, int Group)[] ListBlocks() =>
        [.. _parts.SelectMany(part => Enumerable.Range(0, part.Groups).Select(group => (part, group)))];

    private string[] FindFiles()
    {
        if (Directory.Exists(Paths.Combine(Path, "_delta_log")))
        {
            throw new InvalidDataException(
                $"{Path} is a Delta Lake table, whose files include deleted rows. Export it as Parquet.");
        }

        string[] files = [.. Walk(Path, depth: 0).Take(Limits.ParquetFolderFiles + 1)];
        return files.Length switch
        {
            0 => throw new FileNotFoundException(
                $"{Path} is a folder, and holds no Parquet files. Name the files in it instead.", Path),
            > Limits.ParquetFolderFiles => throw new InvalidDataException(
                $"{Path} holds more files than the limit of {Limits.ParquetFolderFiles}."),
            _ => files,
        };
    }

    // Names that start with a dot or an underscore are the writer's own notes and unfinished work.
    private IEnumerable<string> Walk(string folder, int depth) => depth > Limits.Nesting
        ? throw new InvalidDataException($"{Path} has folders nested deeper than the limit of {Limits.Nesting}.")
        : Directory.EnumerateFileSystemEntries(folder)
            .Where(entry => Paths.GetFileName(entry)[0] is not ('.' or '_'))
            .OrderBy(SortKey, StringComparer.Ordinal)
            .SelectMany(entry => Directory.Exists(entry) ? WalkInto(entry, depth) : IsParquet(entry) ? [entry] : []);

    private IEnumerable<string> WalkInto(string folder, int depth) => new DirectoryInfo(folder).LinkTarget is null
        ? Walk(folder, depth + 1)
        : throw new InvalidDataException(
            $"{folder} is a link to a folder, whose rows could count twice. Name that folder itself.");

    // Hive gives its files no extension.
    private static bool IsParquet(string path)
    {
        string extension = Paths.GetExtension(path).ToLowerInvariant();
        if (extension.Length > 0 || new FileInfo(path).Length == 0)
        {
            return extension is ".parquet" or ".pq" or ".parq";
        }

        using ByteSource source = ByteSource.Open(path, CancellationToken.None);
        return source.Head(4).AsSpan().SequenceEqual("PAR1"u8);
    }

    private ColumnInfo[] MatchColumns()
    {
        // A part with no rows cannot tell how long its lists are.
        Part[] filled = [.. _parts.Where(part => part.File.RowCount > 0).DefaultIfEmpty(_parts[0])];
        ColumnInfo[] columns = [.. filled[0].File.Columns];
        foreach (Part part in filled)
        {
            Dictionary<string, int> own =
                part.File.Columns.Index().ToDictionary(column => column.Item.Name, column => column.Index);
            RequireSame("column", columns.Select(column => column.Name), own.Keys, filled[0], part);
            part.Sources = [.. columns.Select(column => own[column.Name])];
            columns = [.. columns.Zip(part.Sources, (column, source) => column.Merge(part.File.Columns[source]))];
        }

        return columns;
    }

    private IEnumerable<ColumnInfo> MatchPartitions(ColumnInfo[] stored)
    {
        // Some writers keep a partition's column in the files too.
        string[] keys = [.. Partitions(_parts[0]).Keys.Except(stored.Select(column => column.Name))];
        foreach (Part part in _parts)
        {
            Dictionary<string, string> own = Partitions(part);
            RequireSame("partition", Partitions(_parts[0]).Keys, own.Keys, _parts[0], part);
            part.Values = [.. keys.Select(key => Encoding.UTF8.GetBytes(own[key] == NullPartition ? "" : own[key]))];
        }

        return keys.Select(key => new ColumnInfo(key, TextDataViewType.Instance) { LeftBecause = "partition" });
    }

    private Dictionary<string, string> Partitions(Part part) =>
        Paths.GetRelativePath(Path, part.File.Path).Split(Paths.DirectorySeparatorChar)
            .SkipLast(1)
            .Select(folder => folder.Split('=', 2).Select(Uri.UnescapeDataString).ToArray())
            .Where(pair => pair is [[_, ..], _])
            .DistinctBy(pair => pair[0])
            .ToDictionary(pair => pair[0], pair => pair[1]);

    private void RequireSame(string kind, IEnumerable<string> expected, IEnumerable<string> found, Part first, Part part)
    {
        if (expected.Except(found).Concat(found.Except(expected)).FirstOrDefault() is { } odd)
        {
            throw new InvalidDataException(
                $"{Path} is not one table: only one of {first.File.Path} and {part.File.Path} has the {kind} '{odd}'.");
        }
    }

    // So that part-2 comes before part-10.
    private static string SortKey(string path) => $"{Digits().Replace(path, digits => digits.Value.PadLeft(20, '0'))}\0{path}";

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    /// <summary>What the folder knows of one of its files, in a form that can be saved.</summary>
    internal sealed record Member(string Path, int Groups, int[] Sources, byte[][] Values);

    private sealed class Part(Lazy<ParquetFile> file, int groups) : IDisposable
    {
        public ParquetFile File => file.Value;

        public int Groups => groups;

        /// <summary>For each stored column of the folder, the file's own.</summary>
        public int[] Sources { get; set; } = [];

        /// <summary>Its value of each partition.</summary>
        public byte[][] Values { get; set; } = [];

        public void Dispose()
        {
            if (file.IsValueCreated)
            {
                File.Dispose();
            }
        }
    }

    private sealed class Reader(ParquetFolder folder) : BlockReader
    {
        private Part _part = folder._parts[0];
        private BlockReader? _reader;

        public override bool Load(int block)
        {
            if (block >= folder._blocks.Length)
            {
                return false;
            }

            (Part part, int group) = folder._blocks[block];
            if (_reader is null || part != _part)
            {
                _reader?.Dispose();
                _reader = part.File.OpenReader();
                _part = part;
            }

            _reader.Load(group);
            Rows = _reader.Rows;
            return true;
        }

        public override bool TryNumber(int row, int column, out double value) => column < folder._storedColumns
            ? _reader!.TryNumber(row, _part.Sources[column], out value)
            : NumberFormat.Point.TryParse(Text(row, column), out value);

        public override bool TryNumbers(int row, ReadOnlySpan<int> columns, Span<double> values, int width) =>
            columns.ContainsAnyExceptInRange(0, folder._storedColumns - 1)
                ? base.TryNumbers(row, columns, values, width)
                : _reader!.TryNumbers(row, Array.ConvertAll(columns.ToArray(), column => _part.Sources[column]), values, width);

        public override ReadOnlySpan<byte> Text(int row, int column) => column < folder._storedColumns
            ? _reader!.Text(row, _part.Sources[column])
            : _part.Values[column - folder._storedColumns];

        public override string Locate(int row) =>
            $"{Paths.GetRelativePath(folder.Path, _part.File.Path)}, {_reader!.Locate(row)}";

        public override void Dispose()
        {
            _reader?.Dispose();
            base.Dispose();
        }
    }
}

using PureHDF;
using PureHDF.VOL.Native;

namespace Salr.ML.IO.Formats.AnnData;

/// <summary>An h5ad file: the rows' names, the columns of <c>obs</c>, and then those of one matrix.</summary>
internal sealed class AnnDataFile : TableFile
{
    /// <summary>The column of the rows' names, unless the file gives it a name of its own.</summary>
    public const string IndexColumn = "index";

    /// <summary>A matrix wider than this holds genes, which are clustered through their principal components.</summary>
    private const int WidestPanel = 500;

    /// <summary>A narrow matrix would otherwise make a block of more text than is worth holding at once.</summary>
    private const int MostBlockRows = 1 << 14;

    private readonly ByteSource _source;
    private readonly H5Stream _stream;
    private readonly NativeFile _file;
    private readonly AnnDataMatrix _matrix;
    private readonly List<(string Name, AnnDataColumn Column)> _notes = [];
    private readonly Lock _gate = new();

    public AnnDataFile(ByteSource source, string? matrix, WarningList warnings, CancellationToken cancellation)
        : base(source.Name)
    {
        _source = source;
        _stream = new H5Stream(source);
        _file = Guarded(() => H5File.Open(_stream, leaveOpen: true));
        try
        {
            string place = Guarded(() => Locate(matrix ?? "X"));
            _matrix = Guarded(() => OpenMatrix(place));
            Columns = Guarded(() => Describe(place, warnings));
            Guarded(() => _matrix.Prepare(() =>
            {
                cancellation.ThrowIfCancellationRequested();
                _stream.BeginOperation();
            }));
        }
        catch
        {
            _matrix?.Dispose();
            _file.Dispose();
            throw;
        }
    }

    public override IReadOnlyList<ColumnInfo> Columns { get; }

    public override long? RowCount => _matrix.Rows;

    public override int BlockCount => (int)(((long)_matrix.Rows + BlockRows - 1) / BlockRows);

    private int BlockRows => Math.Clamp(4 * BlockBytes / sizeof(double) / _matrix.Width, 1, MostBlockRows);

    public override BlockReader OpenReader() => new Reader(this);

    public override void Dispose()
    {
        _matrix.Dispose();
        _file.Dispose();
        _stream.Dispose();
        _source.Dispose();
    }

    /// <summary>The path in the file of each matrix, with the name by which it is asked for.</summary>
    private (string Name, string Place)[] Matrices()
    {
        (string, string)[] main = _file.LinkExists("X") ? [("X", "X")] : [];
        (string, string)[] raw = _file.LinkExists("raw") && _file.Get("raw") is IH5Group ? [("raw", "raw/X")] : [];
        return [.. main, .. Children("obsm"), .. Children("layers"), .. raw];
    }

    private IEnumerable<(string, string)> Children(string group) => _file.LinkExists(group)
        ? _file.Group(group).Children().Select(child => (child.Name, $"{group}/{child.Name}"))
        : [];

    private string Locate(string name)
    {
        if (!_file.LinkExists("obs") || _file.Get("obs") is not IH5Group)
        {
            throw new InvalidDataException("It is another kind of HDF5 file, or was written before anndata 0.7.");
        }

        string[] found =
            [.. Matrices().Where(matrix => matrix.Name == name || matrix.Place == name).Select(matrix => matrix.Place)];
        return found switch
        {
            [string place] => place,
            [] => throw new InvalidDataException($"It has no matrix '{name}'.{Alternatives(name)}"),
            var places => places.Contains(name)
                ? name
                : throw new InvalidDataException(
                    $"It has several matrices '{name}'. Give --matrix {string.Join(" or ", places)}."),
        };
    }

    private string Alternatives(string place) =>
        Matrices().Where(matrix => matrix.Place != place).Select(matrix => matrix.Name).ToArray() is [_, ..] others
            ? $" --matrix chooses another: {ColumnNames.List(others)}."
            : "";

    private AnnDataMatrix OpenMatrix(string place)
    {
        try
        {
            return AnnDataMatrix.Open(_file.Get(place));
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException(error.Message + Alternatives(place), error);
        }
    }

    private ColumnInfo[] Describe(string place, WarningList warnings)
    {
        if (_matrix.Width > WidestPanel && place == "X" && Children("obsm").Any())
        {
            warnings.Add(
                $"{Path}: X has {_matrix.Width} columns. Genes are usually clustered through an embedding.{Alternatives(place)}");
        }

        // The matrix's names are taken first, since a model will look for them.
        var taken = new HashSet<string>();
        ColumnInfo[] features = [.. MatrixNames(place)
            .Select(name => new ColumnInfo(ColumnNames.Unique(name, taken), _matrix.Type) { IsInMatrix = true })];
        OpenNotes(warnings);
        IEnumerable<ColumnInfo> notes = _notes
            .Select(note => new ColumnInfo(ColumnNames.Unique(note.Name, taken), note.Column.Type) { LeftBecause = "in obs" });
        return [.. notes, .. features];
    }

    private IEnumerable<string> MatrixNames(string place)
    {
        if (place.Split('/') is ["obsm", string key])
        {
            return Enumerable.Range(1, _matrix.Width).Select(slot => $"{key}.{slot}");
        }

        AnnDataColumn names = AnnDataColumn.OpenIndex(_file.Group(place == "raw/X" ? "raw/var" : "var")).Column;
        return names.Rows == _matrix.Width
            ? names.ReadText(0, _matrix.Width).Select((name, index) => name.Length > 0 ? name : $"column{index + 1}")
            : throw new InvalidDataException(
                $"It is damaged: var names {names.Rows} columns, and the matrix has {_matrix.Width}.");
    }

    private void OpenNotes(WarningList warnings)
    {
        IH5Group obs = _file.Group("obs");
        (string indexName, AnnDataColumn index) = AnnDataColumn.OpenIndex(obs);
        _notes.Add((indexName == "_index" ? IndexColumn : indexName, index));
        foreach (string name in AnnDataColumn.Names(obs).Where(name => name != indexName))
        {
            try
            {
                _notes.Add((name, AnnDataColumn.Open(obs, name)));
            }
            catch (NotSupportedException)
            {
                warnings.Add($"{Path}: the column '{name}' of obs holds values that a table cannot, and was not read.");
            }
        }

        if (_notes.Find(note => note.Column.Rows != _matrix.Rows) is ({ } odd, { } column))
        {
            throw new InvalidDataException($"It is damaged: '{odd}' has {column.Rows} rows, and the matrix has {_matrix.Rows}.");
        }
    }

    private void Guarded(Action read) => Guarded(() =>
    {
        read();
        return true;
    });

    /// <summary>The library serves one thread at a time, and meets a damaged file with any kind of exception.</summary>
    private T Guarded<T>(Func<T> read)
    {
        lock (_gate)
        {
            try
            {
                _stream.BeginOperation();
                return read();
            }
            catch (Exception error) when (error is not (OperationCanceledException or ObjectDisposedException))
            {
                Exception cause = error as InvalidDataException ?? error.GetBaseException();
                throw new InvalidDataException($"{Path} cannot be read as h5ad. {Explain(cause)}", error);
            }
        }
    }

    // A filter for LZF would not help: that leaves some chunks uncompressed, and PureHDF 2.2 misreads the mask that says so.
    private static string Explain(Exception error) =>
        error is InvalidDataException ? error.Message
        : error.Message.Split('\'') is ["Could not find filter ", string filter, ..]
            ? $"It is compressed by '{filter}'. Write it again with gzip, or uncompressed."
        : $"It may be damaged or cut short. {error.Message}";

    /// <summary>Reads a block's matrix, and each of its other columns, when first asked for.</summary>
    private sealed class Reader(AnnDataFile file) : BlockReader
    {
        private readonly int _notes = file._notes.Count;
        private readonly int _width = file._matrix.Width;
        private readonly Array?[] _loaded = new Array?[file._notes.Count];
        private readonly Utf8Buffer _text = new();
        private double[] _matrix = [];
        private bool _hasMatrix;
        private int _first;

        public override bool Load(int block)
        {
            _first = (int)Math.Min((long)block * file.BlockRows, file._matrix.Rows);
            Rows = Math.Min(file._matrix.Rows - _first, file.BlockRows);
            _hasMatrix = false;
            Array.Clear(_loaded);
            return Rows > 0;
        }

        public override bool TryNumber(int row, int column, out double value)
        {
            if (column >= _notes)
            {
                value = (_hasMatrix ? _matrix : LoadMatrix())[(row * _width) + column - _notes];
                return true;
            }

            if (Note(column) is double[] numbers)
            {
                value = numbers[row];
                return true;
            }

            return NumberFormat.Point.TryParse(Text(row, column), out value);
        }

        public override ReadOnlySpan<byte> Text(int row, int column)
        {
            if (column < _notes && Note(column) is string[] texts)
            {
                return _text.Clear().Append(texts[row]).Span;
            }

            TryNumber(row, column, out double value);
            bool isFloat = file.Columns[column].Type!.RawType == typeof(float);
            return (isFloat ? _text.Clear().Format((float)value) : _text.Clear().Format(value)).Span;
        }

        public override string Locate(int row) => $"row {_first + row + 1}";

        private Array Note(int column) => _loaded[column] ??= LoadNote(file._notes[column].Column);

        private Array LoadNote(AnnDataColumn column) =>
            file.Guarded<Array>(() => column.IsNumeric ? column.ReadNumbers(_first, Rows) : column.ReadText(_first, Rows));

        private double[] LoadMatrix()
        {
            _matrix = _matrix.Length == Rows * _width ? _matrix : new double[Rows * _width];
            file.Guarded(() => file._matrix.Read(_first, _matrix));
            _hasMatrix = true;
            return _matrix;
        }
    }
}

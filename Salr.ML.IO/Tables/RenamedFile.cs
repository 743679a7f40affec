using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables;

/// <summary>A file with some of its columns renamed.</summary>
internal sealed class RenamedFile : WrappedFile
{
    private RenamedFile(TableFile file, Dictionary<string, string> names)
        : base(file)
    {
        Columns =
            [.. file.Columns.Select(column => names.TryGetValue(column.Name, out string? name) ? Rename(column, name) : column)];
        if (Columns.CountBy(column => column.Name).FirstOrDefault(uses => uses.Value > 1).Key is { } repeated)
        {
            throw new ArgumentException($"--rename would give {Title} two columns '{repeated}'. Rename the other one too.");
        }

        Spillover = file.Spillover?.Rename(channel => names.GetValueOrDefault(channel, channel));
    }

    public override IReadOnlyList<ColumnInfo> Columns { get; }

    public override Spillover? Spillover { get; }

    /// <summary>Renames the columns of whichever files have them. A name that no file has is a mistake.</summary>
    public static TableFile[] Apply(TableFile[] files, IReadOnlyDictionary<string, string> renames)
    {
        Dictionary<string, string>[] names = [.. files.Select(_ => new Dictionary<string, string>())];
        foreach ((string old, string name) in renames)
        {
            ColumnInfo?[] found = [.. files.Select(file => Find(file, old))];
            if (found.All(column => column is null))
            {
                ColumnInfo[] all = [.. files.SelectMany(file => file.Columns).DistinctBy(column => column.Name)];
                throw new ArgumentException($"--rename: no file has a column '{old}'. {ColumnNames.Suggest(all, old)}");
            }

            foreach ((int file, ColumnInfo? column) in found.Index())
            {
                if (column is not null && !names[file].TryAdd(column.Name, name) && names[file][column.Name] != name)
                {
                    throw new ArgumentException($"--rename gives '{column.Name}' of {files[file].Title} two new names.");
                }
            }
        }

        return [.. files.Zip(names, (file, own) => own.Count == 0 ? file : new RenamedFile(file, own))];
    }

    /// <summary>The option that renames a column, as a shell would need it typed.</summary>
    public static string Option(string old, string name)
    {
        string value = $"{old}={name}";
        bool isPlain = value.All(letter => char.IsLetterOrDigit(letter) || letter is '=' or '-' or '+' or '_' or '.' or '/');
        return isPlain ? $"--rename {value}" : $"--rename '{value.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }

    public override void Dispose() => Original.Dispose();

    private static ColumnInfo? Find(TableFile file, string name) => ColumnNames.Find(file.Columns, name) switch
    {
        [] => null,
        [int column] => file.Columns[column],
        _ => throw new ArgumentException($"--rename: '{name}' fits several columns of {file.Title}."),
    };

    private static ColumnInfo Rename(ColumnInfo column, string name) => column with
    {
        Name = name,
        Alias = column.Alias ?? column.Name,
        LeftBecause = column.LeftBecause == ColumnInfo.NoMarker ? null : column.LeftBecause,
    };
}

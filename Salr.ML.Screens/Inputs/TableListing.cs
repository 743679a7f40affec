using Salr.ML.IO;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;

namespace Salr.ML.Screens.Inputs;

/// <summary>What opening a whole table found. From it, any shard gets the very columns that the whole table has.</summary>
/// <param name="Files">The files.</param>
/// <param name="Samples">What their first rows show of each column.</param>
/// <param name="Warnings">What was guessed or skipped in opening them.</param>
internal sealed record TableListing(FileEntry[] Files, ColumnSample[] Samples, string[] Warnings)
{
    private static readonly Cut End = new(int.MaxValue, 0);

    /// <summary>Opens the files one at a time, so that their number is not limited by handles or by temporary space.</summary>
    public static TableListing OfFiles(string[] paths, TableOptions options, CancellationToken cancellation)
    {
        var warnings = new WarningList();
        TableFile[] Open(string path) => FileOpener.Open(path, options, warnings, cancellation);

        List<FileEntry> entries = [];
        List<TableFile> kinds = [];
        ColumnEntry[] previous = [];
        foreach (string path in paths)
        {
            cancellation.ThrowIfCancellationRequested();
            TableFile[] files = Open(path);
            try
            {
                foreach (FileEntry entry in files.Select(FileEntry.Of))
                {
                    entries.Add(entry.Columns!.SequenceEqual(previous) ? entry with { Columns = null } : entry);
                    previous = entry.Columns!;
                }

                kinds.AddRange(files.Take(1));
            }
            finally
            {
                Array.ForEach(files, file => file.Dispose());
            }
        }

        FileOpener.WarnOfIdleOptions(kinds, options, warnings);
        return Of([.. entries], (entry, _) => Open(entry.Path), options, warnings);
    }

    /// <summary>Samples the columns of files that have been described.</summary>
    public static TableListing Of(FileEntry[] entries, OpenEntry open, TableOptions options, WarningList warnings)
    {
        using var files = new OpenFiles(open);
        var joined = new JoinedColumns(Slice(entries, default, End, options, files));
        return new TableListing(entries, joined.Samples, warnings.ToArray());
    }

    /// <summary>Where each shard starts, followed by where the last one ends.</summary>
    public Cut[] Divide(int shards)
    {
        Cut[] pieces = [.. Files.SelectMany((file, index) => file.Pieces.Select((_, block) => new Cut(index, block))), End];
        return Array.ConvertAll(Sharding.Divide([.. Files.SelectMany(file => file.Pieces)], shards), piece => pieces[piece]);
    }

    /// <summary>The table with only the rows between two cuts.</summary>
    public Table Open(Cut from, Cut to, TableOptions options, Func<WarningList, OpenEntry> opener)
    {
        var warnings = new WarningList();
        Array.ForEach(Warnings, warnings.Add);
        TableFile[] files = Slice(Files, from, to, options, new OpenFiles(opener(warnings)));
        return new Table(new JoinedColumns(files, Samples), options, warnings);
    }

    private static TableFile[] Slice(FileEntry[] entries, Cut from, Cut to, TableOptions options, OpenFiles files)
    {
        var slices = new TableFile[entries.Length];
        ColumnInfo[] columns = [];
        foreach ((int file, FileEntry entry) in entries.Index())
        {
            // A text file's number of blocks is a guess, so the shard that has its last piece reads on to its end.
            int end = file < from.File || file > to.File ? 0 : file == to.File ? to.Block : int.MaxValue;
            columns = entry.Columns is { } own ? Array.ConvertAll(own, column => column.Restore()) : columns;
            slices[file] = new ShardFile(entry, columns, file == from.File ? from.Block : 0, end, files);
        }

        return WrappedFile.Apply(slices, options);
    }
}

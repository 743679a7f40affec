using Salr.ML;
using Salr.ML.IO;
using Salr.ML.IO.Tables;

namespace Microsoft.ML;

/// <summary>Reads and writes tables: CSV, TSV, FCS, Parquet and h5ad. It reads xlsx too.</summary>
public static class TableCatalog
{
    /// <summary>Opens one or more files as one table, finding each one's format and dialect from its contents.</summary>
    /// <param name="catalog">The data catalog, <c>ml.Data</c>.</param>
    /// <param name="paths">CSV, TSV, FCS, Parquet, xlsx or h5ad files, gzipped or not, or folders of Parquet files.
    /// <c>-</c> is standard input.</param>
    /// <exception cref="InvalidDataException">A file is damaged, ambiguous or not a table.</exception>
    public static Table LoadTable(this DataOperationsCatalog catalog, params IEnumerable<string> paths) =>
        catalog.LoadTable(paths, new TableOptions());

    /// <summary>Opens one or more files as one table, with a say in how they are read and which columns are features.</summary>
    /// <param name="catalog">The data catalog, <c>ml.Data</c>.</param>
    /// <param name="paths">CSV, TSV, FCS, Parquet, xlsx or h5ad files, gzipped or not, or folders of Parquet files.
    /// <c>-</c> is standard input.</param>
    /// <param name="options">What should not be guessed.</param>
    /// <param name="cancellationToken">Stops the opening, which takes a while for a large file that is gzipped or piped.</param>
    /// <exception cref="InvalidDataException">A file is damaged, ambiguous or not a table.</exception>
    /// <exception cref="ArgumentException">An option names a column that is not there.</exception>
    public static Table LoadTable(
        this DataOperationsCatalog catalog, IEnumerable<string> paths, TableOptions options, CancellationToken cancellationToken =
            default)
    {
        ArgumentNullException.ThrowIfNull(paths);
        ArgumentNullException.ThrowIfNull(options);
        return Table.Open([.. paths], options, cancellationToken);
    }

    /// <summary>Saves any data view as a table. The file appears whole or not at all.</summary>
    /// <remarks>
    /// A vector becomes one column for each slot. In CSV and TSV, text that a spreadsheet would run as a formula
    /// gets a leading apostrophe. In h5ad, <c>X</c> is a <see cref="Table"/>'s features, or another view's floats and doubles,
    /// and the other columns are <c>obs</c>. FCS takes only numbers, and stores them as floats.
    /// </remarks>
    /// <param name="catalog">The data catalog, <c>ml.Data</c>.</param>
    /// <param name="data">The rows. Hidden columns are not saved.</param>
    /// <param name="path">Ends in <c>.csv</c>, <c>.tsv</c>, <c>.parquet</c>, <c>.fcs</c> or <c>.h5ad</c>; a further
    /// <c>.gz</c> compresses it. An extension that names no format gets CSV.</param>
    /// <param name="cancellationToken">Stops the writing, and leaves any earlier file as it was.</param>
    /// <exception cref="ArgumentException">A column holds images, or vectors of varying length.</exception>
    public static void SaveTable(
        this DataOperationsCatalog catalog, IDataView data, string path, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(path);
        OutputPaths.CheckBesideTables([.. (data as Table)?.View.Files.Select(file => file.Path) ?? []], [path]);
        int threads = data is IThreadSafeView ? Environment.ProcessorCount : 1;
        AtomicFile.Write(path, stream => TableWriter.Write(data, path, stream, threads, cancellationToken));
    }
}

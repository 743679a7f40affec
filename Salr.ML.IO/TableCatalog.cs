using Salr.ML;
using Salr.ML.IO;

namespace Microsoft.ML;

/// <summary>Reads and writes tables: CSV, TSV, FCS and Parquet.</summary>
public static class TableCatalog
{
    /// <summary>Saves any data view as a table. The file appears whole or not at all.</summary>
    /// <remarks>
    /// A vector becomes one column for each slot. In CSV and TSV, text that a spreadsheet would run as a formula
    /// gets a leading apostrophe.
    /// </remarks>
    /// <param name="catalog">The data catalog, <c>ml.Data</c>.</param>
    /// <param name="data">The rows. Hidden columns are not saved.</param>
    /// <param name="path">Ends in <c>.parquet</c>, <c>.tsv</c>, or anything else for CSV; a further <c>.gz</c> compresses it.</param>
    /// <param name="cancellation">Stops the writing, and leaves any earlier file as it was.</param>
    /// <exception cref="ArgumentException">A column holds images, or vectors of varying length.</exception>
    public static void SaveTable(this DataOperationsCatalog catalog, IDataView data, string path, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(path);
        OutputPaths.Check([], [path]);
        AtomicFile.Write(path, stream => TableWriter.Write(data, path, stream, threads: 1, cancellation));
    }
}

using Salr.ML.IO.Formats.Excel;
using Salr.ML.IO.Formats.Fcs;

namespace Salr.ML.IO.Formats;

/// <summary>
/// The largest things a table may hold. Each is far above any real file, and keeps a damaged one from filling memory.
/// </summary>
internal static class Limits
{
    public const int Columns = 50_000;
    public const int LineBytes = 16 << 20;
    public const int FcsChannels = 5_000;
    public const int FcsDataSets = 10_000;
    public const int FcsTextBytes = 16 << 20;
    public const int SpilloverChannels = 500;
    public const int ParquetGroupRows = 1 << 26;
    public const int ParquetGroupValues = 1 << 28;
    public const int ParquetFooterBytes = 256 << 20;
    public const int ParquetFolderFiles = 20_000;

    /// <summary>Of a Parquet schema, a Parquet folder, and the XML in a workbook.</summary>
    public const int Nesting = 64;

    public const int ZipEntries = 10_000;
    public const long WorkbookBytes = 2L << 30;
    public const long SheetCells = 500_000_000;
    public const int H5ChunkBytes = 1 << 30;
    public const int H5Categories = 1 << 24;
    public const int H5Rows = int.MaxValue - 100;
    public const long ModelBytes = 1 << 30;
}

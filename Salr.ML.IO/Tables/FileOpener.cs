using Salr.ML.IO.Formats;
using Salr.ML.IO.Formats.AnnData;
using Salr.ML.IO.Formats.Csv;
using Salr.ML.IO.Formats.Excel;
using Salr.ML.IO.Formats.Fcs;
using Salr.ML.IO.Formats.Parquet;

namespace Salr.ML.IO.Tables;

/// <summary>Opens a file by what its first bytes say it is, so that pipes and oddly named files work too.</summary>
/// <remarks>It names no type of a format's library, so that each library is loaded only when a file needs it.</remarks>
internal static class FileOpener
{
    /// <summary>The file as one table, or as one for each of its data sets.</summary>
    public static TableFile[] Open(string path, TableOptions options, WarningList warnings, CancellationToken cancellation)
    {
        if (Directory.Exists(path))
        {
            return [new ParquetFolder(path, warnings, cancellation)];
        }

        ByteSource source = ByteSource.Open(path, cancellation);
        try
        {
            return Open(source, Path.GetExtension(path).ToLowerInvariant(), options, warnings, cancellation);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <summary>Someone who says how to read a format that no input is in should hear of it.</summary>
    public static void WarnOfIdleOptions(List<TableFile> files, TableOptions options, WarningList warnings)
    {
        Warn(options.DataSet is not null || options.AllDataSets, "--data-set", "an FCS", file => file is FcsFile);
        Warn(options.Sheet is not null, "--sheet", "an xlsx", file => file is CsvFile { IsSheet: true });
        Warn(options.Matrix is not null, "--matrix", "an h5ad", file => file is AnnDataFile);
        Warn(options.Separator is not null, "--separator", "a text", file => file is CsvFile { IsSheet: false });
        Warn(options.Encoding is not null, "--encoding", "a text", file => file is CsvFile { IsSheet: false });
        Warn(options.DecimalMark is not null, "--decimal", "a text or xlsx", file => file is CsvFile);
        Warn(options.HasHeader is not null, "--header", "a text or xlsx", file => file is CsvFile);

        void Warn(bool isGiven, string option, string format, Predicate<TableFile> takesIt)
        {
            if (isGiven && !files.Exists(takesIt))
            {
                warnings.Add($"{option} has no effect, since no input is {format} file.");
            }
        }
    }

    private static TableFile[] Open(
        ByteSource source, string extension, TableOptions options, WarningList warnings, CancellationToken cancellation)
    {
        ReadOnlySpan<byte> head = source.Head(8);
        if (head.IsEmpty)
        {
            throw new InvalidDataException($"{source.Name} is empty.");
        }

        if (extension is ".fcs" or ".lmd" || head is [(byte)'F', (byte)'C', (byte)'S', _, (byte)'.', _, (byte)' ', (byte)' '])
        {
            return [.. FcsDataSets.Open(source, options, warnings)];
        }

        if (extension is ".parquet" or ".pq" || head.StartsWith("PAR1\u0015"u8))
        {
            return [new ParquetFile(source, warnings)];
        }

        if (extension is ".h5ad" || head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..])
        {
            return [new AnnDataFile(source, options.Matrix, warnings, cancellation)];
        }

        if (head is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new InvalidDataException(
                $"{source.Name} is an old .xls spreadsheet, or has a password. Save it as xlsx without one, or as CSV.");
        }

        if (head.StartsWith(extension is ".xlsx" ? "PK"u8 : "PK\u0003\u0004"u8))
        {
            using (source)
            {
                return [Workbook.Open(source, options, warnings, cancellation)];
            }
        }

        return [OpenText(source, options, warnings, cancellation)];
    }

    private static CsvFile OpenText(ByteSource source, TableOptions options, WarningList warnings, CancellationToken cancellation)
    {
        if (TextEncodings.Detect(source, options.Encoding) is not { } encoding)
        {
            return new CsvFile(source, options, warnings);
        }

        using ByteSource encoded = source;
        ByteSource utf8 = encoded.ToUtf8(encoding, cancellation);
        try
        {
            return new CsvFile(utf8, options, warnings);
        }
        catch
        {
            utf8.Dispose();
            throw;
        }
    }
}

using Salr.ML.IO.Formats;
using Salr.ML.IO.Formats.Csv;
using Salr.ML.IO.Formats.Fcs;
using Salr.ML.IO.Formats.Parquet;

namespace Salr.ML.IO.Tables;

/// <summary>Opens a file by what its first bytes say it is, so that pipes and oddly named files work too.</summary>
internal static class FileOpener
{
    public static TableFile[] Open(string path, TableOptions options, WarningList warnings, CancellationToken cancellation)
    {
        ByteSource source = ByteSource.Open(path, cancellation);
        try
        {
            ReadOnlySpan<byte> head = source.Head(8);
            string extension = Path.GetExtension(path).ToLowerInvariant();
            if (head.IsEmpty)
            {
                throw new InvalidDataException($"{source.Name} is empty.");
            }

            if (extension is ".fcs" or ".lmd" || head is [(byte)'F', (byte)'C', (byte)'S', _, (byte)'.', _, (byte)' ', (byte)' '])
            {
                return [.. FcsDataSets.Open(source, options, warnings)];
            }

            if (extension is ".parquet" or ".pq" || head is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', 0x15, ..])
            {
                return [new ParquetFile(source, warnings)];
            }

            if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            {
                throw new InvalidDataException($"{source.Name} is a spreadsheet or a zip archive. Save the table as CSV.");
            }

            if (TextEncodings.Detect(source, options.Encoding) is { } encoding)
            {
                using ByteSource encoded = source;
                source = encoded.ToUtf8(encoding, cancellation);
            }

            return [new CsvFile(source, options, warnings)];
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }
}

using System.IO.Compression;
using System.IO.Hashing;

namespace Salr.ML.IO.Formats;

/// <summary>Checks a zip file before a library reads it. .NET itself does not notice a damaged entry.</summary>
internal static class ZipCheck
{
    /// <summary>Refuses an archive that is past the limits, from its directory alone, and then one that is damaged.</summary>
    public static void Verify(ZipArchive zip, long mostBytes, int mostEntries, CancellationToken cancellation)
    {
        if (zip.Entries.Count > mostEntries)
        {
            throw new InvalidDataException($"It has more parts than the limit of {mostEntries}.");
        }

        // An entry's stream ends at its declared length, so a false one cannot get past this.
        if (zip.Entries.Sum(entry => Math.Abs((double)entry.Length)) > mostBytes)
        {
            throw new InvalidDataException($"Unzipped, it is larger than the limit of {mostBytes >> 20} MB.");
        }

        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            cancellation.ThrowIfCancellationRequested();
            using Stream content = entry.Open();
            var checksum = new Crc32();
            checksum.Append(content);
            if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw new InvalidDataException("It is damaged: a checksum does not match.");
            }
        }
    }
}

using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Salr.ML.Imaging.Plates;
using Salr.ML.Imaging.Tables;

namespace Salr.ML.Imaging.Batches;

/// <summary>
/// One finished file's result on disk. Its name is a hash of all that the result depends on, the build of this library
/// included, so a stale one is never found and the format needs no version.
/// </summary>
internal sealed class Checkpoint
{
    private const string Extension = ".nuclei";

    private readonly string _image;
    private readonly IEnumerable<string> _outputs = [];

    public Checkpoint(string folder, BatchItem item, IEnumerable<string> otherFiles, NucleiOptions options)
    {
        byte[] identity = JsonSerializer.SerializeToUtf8Bytes(new
        {
            Build = typeof(Checkpoint).Module.ModuleVersionId,
            Name = Path.GetFullPath(item.Path),
            Files = item.Field.Files.Concat(otherFiles)
                .Select(path => new FileInfo(ImageFolders.FullPath(path)))
                .Select(file => new { file.FullName, file.Length, file.LastWriteTimeUtc }),
            Options = options with { NumberOfThreads = null },
            Outputs = item.Outputs.Select(Path.GetFullPath),
            item.WantsPreview,
        });
        _image = item.Path;
        _outputs = item.Outputs;
        FilePath = Path.Combine(folder, Convert.ToHexString(SHA256.HashData(identity)) + Extension);
    }

    /// <summary>A checkpoint whose <see cref="FilePath"/> is known from earlier.</summary>
    public Checkpoint(string filePath, string image) => (FilePath, _image) = (filePath, image);

    public string FilePath { get; }

    /// <summary>Deletes the checkpoints in a folder, and the folder too if nothing else is in it.</summary>
    public static void DeleteAll(string folder)
    {
        if (!Directory.Exists(folder))
        {
            return;
        }

        foreach (string file in
            Directory.GetFiles(folder, $"*{Extension}").Concat(Directory.GetFiles(folder, AtomicFile.Unfinished)))
        {
            File.Delete(file);
        }

        if (!Directory.EnumerateFileSystemEntries(folder).Any())
        {
            Directory.Delete(folder);
        }
    }

    /// <summary>The earlier result, if it is whole and its label image and overlay are still there.</summary>
    public NucleiFileResult? TryResume()
    {
        if (!File.Exists(FilePath) || !_outputs.All(File.Exists))
        {
            return null;
        }

        // A power cut can leave a renamed file without its contents.
        byte[] bytes = File.ReadAllBytes(FilePath);
        int length = bytes.Length - SHA256.HashSizeInBytes;
        return length > 0 && SHA256.HashData(bytes.AsSpan(0, length)).AsSpan().SequenceEqual(bytes.AsSpan(length))
            ? Open(wasResumed: true)
            : null;
    }

    /// <summary>Stores a result, and gives its twin whose rows are read from the disk.</summary>
    public NucleiFileResult Save(NucleiFileResult result)
    {
        AtomicFile.Write(FilePath, stream =>
        {
            using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
            var summary = new Summary(result.Count, result.Layout, result.Warnings, result.Quality, result.Preview);
            writer.Write(JsonSerializer.Serialize(summary));
            foreach (NucleusRow row in result.Rows)
            {
                Write(writer, row, result.Layout);
            }

            stream.Position = 0;
            stream.Write(SHA256.HashData(stream));
        });
        return Open(wasResumed: false);
    }

    private static void Write(BinaryWriter writer, NucleusRow row, TableLayout layout)
    {
        Nucleus nucleus = row.Nucleus;
        writer.Write(row.Frame);
        writer.Write(nucleus.Label);
        writer.Write(nucleus.X);
        writer.Write(nucleus.Y);
        writer.Write(nucleus.Z);
        writer.Write(nucleus.Area);
        writer.Write(nucleus.Perimeter);
        writer.Write(nucleus.MajorAxis);
        writer.Write(nucleus.MinorAxis);
        writer.Write(nucleus.Eccentricity);
        writer.Write(nucleus.Solidity);
        writer.Write(nucleus.ClumpSize);
        writer.Write(nucleus.TouchesEdge);
        foreach (ChannelIntensity intensity in nucleus.Intensities)
        {
            writer.Write(intensity.Mean);
            writer.Write(intensity.StandardDeviation);
            writer.Write(intensity.Sum);
        }

        foreach (string name in layout.Measurements ?? [])
        {
            writer.Write(nucleus.Measurements[name]);
        }
    }

    private static Nucleus ReadNucleus(BinaryReader reader, TableLayout layout) => new()
    {
        Label = reader.ReadInt32(),
        X = reader.ReadDouble(),
        Y = reader.ReadDouble(),
        Z = reader.ReadDouble(),
        Area = reader.ReadInt32(),
        Perimeter = reader.ReadDouble(),
        MajorAxis = reader.ReadDouble(),
        MinorAxis = reader.ReadDouble(),
        Eccentricity = reader.ReadDouble(),
        Solidity = reader.ReadDouble(),
        ClumpSize = reader.ReadInt32(),
        TouchesEdge = reader.ReadBoolean(),
        Intensities = [.. Enumerable.Range(0, layout.Channels)
            .Select(_ => new ChannelIntensity(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()))],
        Measurements = (layout.Measurements ?? []).ToDictionary(name => name, _ => reader.ReadDouble()),
    };

    private static Summary ReadSummary(BinaryReader reader) => JsonSerializer.Deserialize<Summary>(reader.ReadString())!;

    private NucleiFileResult Open(bool wasResumed)
    {
        using var reader = new BinaryReader(File.OpenRead(FilePath));
        Summary summary = ReadSummary(reader);
        return new NucleiFileResult(_image)
        {
            Count = summary.Count,

            // Every field of a plate has the same columns, whose names should not be held once for each.
            Layout = summary.Layout with { Measurements = [.. (summary.Layout.Measurements ?? []).Select(string.Intern)] },
            Warnings = summary.Warnings,
            Quality = summary.Quality,
            Preview = summary.Preview,
            WasResumed = wasResumed,
            Rows = ReadRows(),
        };
    }

    private IEnumerable<NucleusRow> ReadRows()
    {
        using var reader = new BinaryReader(File.OpenRead(FilePath));
        Summary summary = ReadSummary(reader);
        for (int row = 0; row < summary.Count; row++)
        {
            yield return new NucleusRow(
                _image, reader.ReadInt32(), summary.Layout.HasStacks, ReadNucleus(reader, summary.Layout),
                summary.Layout.Well);
        }
    }

    private sealed record Summary(
        int Count, TableLayout Layout, IReadOnlyList<string> Warnings, FieldQuality? Quality, ReadOnlyMemory<byte> Preview);
}

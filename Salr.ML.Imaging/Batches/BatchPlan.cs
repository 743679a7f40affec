using Salr.ML.Imaging.Files;

namespace Salr.ML.Imaging.Batches;

/// <summary>One file of a batch, and what is to be made of it.</summary>
internal sealed record BatchItem(string Path, string? LabelsPath, string? OverlayPath, bool WantsPreview)
{
    public IEnumerable<string> Outputs => new[] { LabelsPath, OverlayPath }.OfType<string>();
}

/// <summary>Lists a batch's files and names their outputs, refusing before any work a plan that would lose data.</summary>
internal static class BatchPlan
{
    public static BatchItem[] Make(IReadOnlyList<string> paths, NucleiBatchOptions options)
    {
        if (paths.Count == 0 || paths.Any(string.IsNullOrWhiteSpace))
        {
            throw new ArgumentException("Name at least one image or folder, and no empty name.");
        }

        string[] files = [.. paths.SelectMany(FilesAt).DistinctBy(FullPath)];
        string[] stems = UniqueStems(files);
        string?[] labels = Outputs(options.LabelsPath, "--labels", ".labels.tif", paths, stems);
        string?[] overlays = Outputs(options.OverlayPath, "--overlay", ".overlay.png", paths, stems);
        BatchItem[] items = [.. files.Select((file, i) => new BatchItem(file, labels[i], overlays[i], i < options.Previews))];
        HashSet<string> inputs = new(files.Select(FullPath), StringComparer.OrdinalIgnoreCase);
        if (items.SelectMany(item => item.Outputs).FirstOrDefault(output => inputs.Contains(FullPath(output))) is { } clash)
        {
            throw new ArgumentException($"{clash} is an input, and would be overwritten. Choose another name.");
        }

        foreach (string folder in items[0].Outputs.Select(output => Path.GetDirectoryName(Path.GetFullPath(output))!))
        {
            Directory.CreateDirectory(folder);
        }

        return items;
    }

    private static string[] FilesAt(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        // Names that start with a dot include the ._ companions that macOS leaves on shared disks.
        string[] files = [.. Directory.EnumerateFiles(path)
            .Where(file => ImageFile.HasImageExtension(file) && !Path.GetFileName(file).StartsWith('.'))
            .Order(StringComparer.Ordinal)];
        return files.Length > 0
            ? files
            : throw new InvalidDataException(
                $"The folder {path} holds no TIFF, PNG or JPEG file. Folders within it are not searched.");
    }

    /// <summary>The files' names without extension, numbered where plates or formats share one.</summary>
    private static string[] UniqueStems(string[] files)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return Array.ConvertAll(files, file =>
        {
            string stem = Path.GetFileNameWithoutExtension(file);
            string unique = stem;
            for (int number = 2; !taken.Add(unique); number++)
            {
                unique = $"{stem}-{number}";
            }

            return unique;
        });
    }

    private static string?[] Outputs(string? target, string flag, string suffix, IReadOnlyList<string> inputs, string[] stems)
    {
        if (target is null)
        {
            return new string?[stems.Length];
        }

        ArgumentException.ThrowIfNullOrWhiteSpace(target, flag);
        if (ImageFile.HasImageExtension(target) && !Directory.Exists(target))
        {
            string extension = Path.GetExtension(suffix);
            if (stems.Length > 1)
            {
                throw new ArgumentException(
                    $"There are {stems.Length} images, so {flag} must name a folder, not the file {target}.");
            }

            return Path.GetExtension(target).StartsWith(extension, StringComparison.OrdinalIgnoreCase)
                ? [target]
                : throw new ArgumentException($"{flag} is {target}, but must end in {extension} or name a folder.");
        }

        if (inputs.Any(input => FullPath(input) == FullPath(target)))
        {
            throw new ArgumentException(
                $"{flag} is the input {target}, where a later run would take its files for images. Choose another folder.");
        }

        return [.. stems.Select(stem => Path.Combine(target, stem + suffix))];
    }

    private static string FullPath(string path)
    {
        var file = new FileInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }
}

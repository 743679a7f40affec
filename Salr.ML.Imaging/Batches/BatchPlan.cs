using Salr.ML.Imaging.Files;
using Salr.ML.Imaging.Plates;
using static Salr.ML.Imaging.Plates.ImageFolders;

namespace Salr.ML.Imaging.Batches;

/// <summary>One field of a batch, and what is to be made of it.</summary>
internal sealed record BatchItem(Field Field, string? LabelsPath, string? OverlayPath, bool WantsPreview)
{
    public string Path => Field.Name;

    public IEnumerable<string> Outputs => new[] { LabelsPath, OverlayPath }.OfType<string>();
}

/// <summary>Names the outputs of a batch's fields, refusing before any work a plan that would lose data.</summary>
internal static class BatchPlan
{
    public static BatchItem[] Make(Field[] fields, IReadOnlyList<string> paths, NucleiBatchOptions options)
    {
        string[] stems = UniqueStems(fields);
        string?[] labels = Outputs(options.LabelsPath, "--labels", LabelsSuffix, paths, stems);
        string?[] overlays = Outputs(options.OverlayPath, "--overlay", OverlaySuffix, paths, stems);
        BatchItem[] items = [.. fields.Select((field, i) => new BatchItem(field, labels[i], overlays[i], i < options.Previews))];
        HashSet<string> inputs = new(fields.SelectMany(field => field.Files).Select(FullPath), StringComparer.OrdinalIgnoreCase);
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

    /// <summary>The files' names without extension, numbered where plates or formats share one.</summary>
    private static string[] UniqueStems(Field[] fields)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return Array.ConvertAll(fields, field =>
        {
            string stem = Path.GetFileNameWithoutExtension(field.Path) + (field.Series > 0 ? $"-series{field.Series + 1}" : "");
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
}

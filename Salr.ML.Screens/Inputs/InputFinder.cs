using Salr.ML.Imaging.Files;
using Salr.ML.IO.Tables;

namespace Salr.ML.Screens.Inputs;

/// <summary>Tells whether a screen's inputs are images or tables, and which files a folder of tables stands for.</summary>
internal static class InputFinder
{
    /// <summary>So many files of a folder are enough to say what it holds.</summary>
    private const int FilesLookedAt = 2000;

    /// <summary>
    /// A folder of tables is read as the first of these that it has, since text beside the others is usually notes.
    /// </summary>
    private static readonly string[][] Kinds =
        [[".parquet", ".pq", ".parq"], [".fcs", ".lmd"], [".h5ad"], [".csv", ".tsv"], [".xlsx"]];

    /// <param name="inputs">The files and folders that were named.</param>
    /// <param name="aside">
    /// Full paths that are no input though they may lie among them: the sheet, the names and the output.
    /// </param>
    public static (string[] Paths, bool AreImages) Find(string[] inputs, string[] aside)
    {
        if (inputs.Length == 0 || inputs.Any(string.IsNullOrWhiteSpace))
        {
            throw new ArgumentException("Name at least one table, image or folder, and no empty name.");
        }

        ILookup<bool, string> byKind = inputs.ToLookup(input => HoldsImages(input, aside));
        if (byKind.Count > 1)
        {
            throw new ArgumentException(
                $"A screen is of images or of tables, but {byKind[true].First()} is images and {byKind[false].First()} is not.");
        }

        return byKind.Contains(true) ? (inputs, true) : ([.. inputs.SelectMany(input => Tables(input, aside))], false);
    }

    /// <summary>The files that reading a path as a table may depend on.</summary>
    public static IEnumerable<string> FilesOf(string path) => !Directory.Exists(path)
        ? [path]
        : Within(path, []).Where(file => Kinds[0].Append("").Contains(Extension(file))).Order(StringComparer.Ordinal);

    private static bool HoldsImages(string input, string[] aside)
    {
        if (Directory.Exists(input))
        {
            string[] files = [.. Within(input, aside).Take(FilesLookedAt)];
            int images = files.Count(ImageFile.HasImageExtension);
            return images > 0 && images >= files.Count(file => Kinds.Any(kind => kind.Contains(Extension(file))));
        }

        string path = ImageName.Parse(input).File;
        if (!File.Exists(path))
        {
            throw new FileNotFoundException(
                input == "-"
                    ? "A screen reads its input several times, so it cannot come from a pipe."
                    : $"There is no file or folder {input}.");
        }

        return ImageFile.HasImageExtension(path);
    }

    private static string[] Tables(string input, string[] aside)
    {
        if (!Directory.Exists(input))
        {
            return [input];
        }

        string[] files = [.. Directory.EnumerateFiles(input)
            .Where(file => !Path.GetFileName(file).StartsWith('.') && !aside.Contains(Path.GetFullPath(file)))
            .Order(StringComparer.Ordinal)];
        bool hasParquet = Within(input, aside).Any(file => Kinds[0].Contains(Extension(file)));
        string[]? found = Kinds.Select(kind => Array.FindAll(files, file => kind.Contains(Extension(file))))
            .FirstOrDefault(ofKind => ofKind.Length > 0);
        return !hasParquet && found is not null ? found
            : FilesOf(input).Any() ? [input]
            : throw new FileNotFoundException($"The folder {input} holds no images and no tables.");
    }

    private static IEnumerable<string> Within(string folder, string[] aside) =>
        Directory.EnumerateFiles(folder, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 64 })
            .Where(file => !aside.Any(path => IsAtOrUnder(Path.GetFullPath(file), path)));

    private static bool IsAtOrUnder(string file, string path) =>
        file == path || file.StartsWith(path + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    private static string Extension(string file) =>
        TableWriter.Split(file).Extension.ToLowerInvariant().Replace(".gz", "", StringComparison.Ordinal);
}

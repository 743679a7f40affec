namespace Salr.ML.IO.Tables;

/// <summary>Checks where a job will write, before it does any work.</summary>
internal static class OutputPaths
{
    /// <summary>As many symbolic links as Linux follows before it calls them a loop.</summary>
    private const int MostLinks = 40;

    private static readonly StringComparer s_comparer =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>Refuses an output that is an input, another output, a folder or a device. Null outputs are passed over.</summary>
    public static void Check(IEnumerable<string> inputs, IEnumerable<string?> outputs)
    {
        var read = new HashSet<string>(inputs.Where(File.Exists).Select(Resolve), s_comparer);
        var written = new HashSet<string>(s_comparer);
        foreach (string output in outputs.OfType<string>())
        {
            if (string.IsNullOrWhiteSpace(output) || output == "-" || IsDevice(output))
            {
                throw new ArgumentException($"Cannot write to '{output}': an output must be an ordinary file.");
            }

            string resolved = Resolve(output);
            if (read.Contains(resolved))
            {
                throw new ArgumentException($"{output} is an input, and would be overwritten. Give the output another name.");
            }

            if (!written.Add(resolved))
            {
                throw new ArgumentException($"{output} is named for two outputs. Give each a name of its own.");
            }

            CheckWritable(output);
        }
    }

    /// <summary>Also refuses an output inside a folder that is read as one table.</summary>
    public static void CheckBesideTables(IReadOnlyList<string> tables, IReadOnlyList<string?> outputs)
    {
        Check(tables, outputs);
        string[] folders = [.. tables.Where(Directory.Exists)];
        if (outputs.OfType<string>().FirstOrDefault(output => folders.Any(folder => IsAtOrUnder(output, folder))) is { } inside)
        {
            throw new ArgumentException($"{inside} is inside an input folder, and would become part of it. Write it elsewhere.");
        }
    }

    /// <summary>Whether a path is another, or lies within it, once links are followed.</summary>
    public static bool IsAtOrUnder(string path, string other)
    {
        (string inner, string outer) =
            (Resolve(path) + Path.DirectorySeparatorChar, Resolve(other) + Path.DirectorySeparatorChar);
        return inner.Length >= outer.Length && s_comparer.Equals(inner[..outer.Length], outer);
    }

    /// <summary>The first path that names the same file as an earlier one, if any does.</summary>
    public static string? FirstRepeat(IEnumerable<string> paths)
    {
        var seen = new HashSet<string>(s_comparer);
        return paths.FirstOrDefault(path => !seen.Add(Resolve(path)));
    }

    private static void CheckWritable(string output)
    {
        try
        {
            new AtomicFile(output).Dispose();
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"Cannot write {output}: its folder does not allow it.", error);
        }
    }

    // Renaming a finished file onto a device would replace the device.
    private static bool IsDevice(string path) =>
        !OperatingSystem.IsWindows() && Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd";

    private static string Resolve(string path) =>
        FollowLinks(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), MostLinks);

    private static string FollowLinks(string path, int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = FollowLinks(parent, linksLeft);
        string joined = Path.Combine(folder, Path.GetFileName(path));
        return linksLeft > 0 && new FileInfo(joined).LinkTarget is { } target
            ? FollowLinks(Path.GetFullPath(target, folder), linksLeft - 1)
            : joined;
    }
}

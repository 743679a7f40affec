namespace Salr.ML;

/// <summary>
/// A file that appears whole or not at all. It is written beside its target and renamed on <see cref="Commit"/>;
/// disposed before that, it leaves the target as it was.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    /// <summary>The pattern of the files that a killed process may leave behind.</summary>
    public const string Unfinished = ".salr-*.partial";

    private readonly string _target;
    private readonly string _partial;
    private bool _isClosed;

    public AtomicFile(string path)
    {
        _target = Path.GetFullPath(path);
        string? folder = Path.GetDirectoryName(_target);
        if (Directory.Exists(_target) || folder is null)
        {
            throw new IOException($"Cannot write {path}: it is a folder.");
        }

        if (!Directory.Exists(folder))
        {
            throw new DirectoryNotFoundException($"Cannot write {path}: the folder {folder} does not exist.");
        }

        _partial = Path.Combine(folder, $".salr-{Guid.NewGuid():N}.partial");
        Stream = new FileStream(_partial, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);
    }

    public FileStream Stream { get; }

    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path);
        write(file.Stream);
        file.Commit();
    }

    /// <summary>
    /// Ends the writing, and frees the handle. The bytes go to the disk first: otherwise a loss of power could keep the
    /// rename and lose them.
    /// </summary>
    public void Close()
    {
        if (!_isClosed)
        {
            // A writer may have closed the stream already, so the flush takes a handle of its own.
            Stream.Dispose();
            using var written = new FileStream(_partial, FileMode.Open, FileAccess.Write);
            written.Flush(flushToDisk: true);
            _isClosed = true;
        }
    }

    public void Commit()
    {
        Close();
        File.Move(_partial, _target, overwrite: true);
    }

    public void Dispose()
    {
        try
        {
            Stream.Dispose();
        }
        catch (IOException)
        {
            // A full disk fails the last flush too. The first failure is the one to report.
        }

        File.Delete(_partial);
    }
}

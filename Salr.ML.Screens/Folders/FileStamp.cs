namespace Salr.ML.Screens.Folders;

/// <summary>What tells whether a file has changed, short of reading it. A missing file has a length of -1.</summary>
internal sealed record FileStamp(string Path, long Bytes, DateTime Modified)
{
    public static FileStamp Of(string path)
    {
        string full = System.IO.Path.GetFullPath(path);
        var file = new FileInfo(Imaging.Plates.ImageFolders.FullPath(full));
        return file.Exists ? new(full, file.Length, file.LastWriteTimeUtc) : new(full, -1, default);
    }

    /// <summary>Stops a task from mixing a file's new contents with what earlier tasks made of its old ones.</summary>
    public void RequireUnchanged()
    {
        // One file system may show a time more finely on one machine than on another.
        FileStamp now = Of(Path);
        if (now.Bytes != Bytes || (now.Modified - Modified).Duration() >= TimeSpan.FromSeconds(1))
        {
            throw new IOException(now.Bytes < 0
                ? $"{Path} is not there on {Environment.MachineName}. Every machine must see the inputs under the same paths."
                : $"{Path} has changed since the screen was started.");
        }
    }
}

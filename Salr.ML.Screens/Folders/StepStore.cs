using System.Globalization;
using Salr.ML.Rows;

namespace Salr.ML.Screens.Folders;

/// <summary>
/// The results of one step's tasks, a file each, which appears whole or not at all. The folder's name holds a hash of all that
/// the results depend on, so a stale one is never found, and a task that runs twice writes the same file twice.
/// </summary>
internal sealed record StepStore(string Folder)
{
    public string PathOf(string name) => Path.Combine(Folder, name);

    public string PathOf(int task) => PathOf(task.ToString(CultureInfo.InvariantCulture));

    public bool Has(int task) => File.Exists(PathOf(task));

    /// <summary>
    /// The tasks that have a result. Listing the folder also makes a network disk forget what it has cached of it.
    /// </summary>
    public HashSet<int> Finished() => !Directory.Exists(Folder) ? [] : [.. Directory.EnumerateFiles(Folder)
        .Select(file => int.TryParse(Path.GetFileName(file), CultureInfo.InvariantCulture, out int task) ? task : -1)
        .Where(task => task >= 0)];

    public void Write<T>(int task, T result) => Save(task, stream => Packed.Write(stream, result));

    public void Save(int task, Action<Stream> write)
    {
        Directory.CreateDirectory(Folder);
        AtomicFile.Write(PathOf(task), write);
    }

    public T Read<T>(int task = 0) => Load(task, stream => Packed.Read<T>(stream, "It"));

    /// <summary>Null if the result is missing or damaged.</summary>
    public T? TryRead<T>(int task)
        where T : class
    {
        try
        {
            return Has(task) ? Read<T>(task) : null;
        }
        catch (IOException)
        {
            return null;
        }
    }

    public T Load<T>(int task, Func<Stream, T> read)
    {
        try
        {
            using FileStream stream = new(PathOf(task), FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 1 << 16);
            return read(stream);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw Discard(task, $"{PathOf(task)} cannot be used. {error.Message}");
        }
    }

    public void Remove(int task)
    {
        if (Has(task))
        {
            File.Delete(PathOf(task));
        }
    }

    /// <summary>
    /// Removes a result that has turned out unusable, so that the next run makes it again, and gives the error.
    /// </summary>
    public IOException Discard(int task, string reason)
    {
        Remove(task);
        return new IOException($"{reason} The next run makes it again.");
    }
}

using Microsoft.ML;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Workflows;

/// <summary>Files that appear together or not at all. One whose path is null is not wanted, and is passed over.</summary>
internal sealed class OutputFiles(CancellationToken cancellation) : IDisposable
{
    private readonly List<AtomicFile> _files = [];

    public void Write(string? path, Action<Stream> write)
    {
        if (path is not null)
        {
            _files.Add(new AtomicFile(path));
            write(_files[^1].Stream);
            _files[^1].Close();
        }
    }

    public void WriteTable(string? path, Func<IDataView> make) =>
        Write(path, stream => TableWriter.Write(make(), path!, stream, threads: 1, cancellation));

    public void Commit()
    {
        cancellation.ThrowIfCancellationRequested();
        _files.ForEach(file => file.Commit());
    }

    public void Dispose() => _files.ForEach(file => file.Dispose());
}

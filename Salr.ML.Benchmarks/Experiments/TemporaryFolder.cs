using System.Globalization;

namespace Salr.ML.Benchmarks.Experiments;

/// <summary>A folder of tables that goes away with the measurement.</summary>
internal sealed class TemporaryFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("salr-benchmark-").FullName;

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Writes rows as CSV, and returns the file's path.</summary>
    public string Write(string name, float[][] rows)
    {
        File.WriteAllLines(PathOf(name), rows
            .Select(row => string.Join(',', row.Select(value => value.ToString(CultureInfo.InvariantCulture))))
            .Prepend(string.Join(',', rows[0].Select((_, column) => $"marker{column}"))));
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}

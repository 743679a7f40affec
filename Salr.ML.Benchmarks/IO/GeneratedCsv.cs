using Salr.ML.IO;
using Salr.ML.IO.Formats;

namespace Salr.ML.Benchmarks.IO;

/// <summary>A CSV file of round clusters, in a temporary folder that goes away with it.</summary>
internal sealed class GeneratedCsv : IDisposable
{
    public const int Features = 8;
    public const int Clusters = 5;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("salr-benchmark-");

    /// <summary>Writes rows of an identifier and seven-digit numbers until the file has so many bytes.</summary>
    public GeneratedCsv(long bytes)
    {
        var random = new SeededRandom(1);
        double[][] centers = [.. Enumerable.Range(0, Clusters)
            .Select(_ => Names.Select(_ => 20 * random.NextDouble()).ToArray())];
        var text = new Utf8Buffer().Append($"id,{string.Join(',', Names)}\n");
        using FileStream file = File.Create(Input);
        while (file.Position < bytes)
        {
            while (text.Length < TableFile.BlockBytes)
            {
                text.Format(++Rows);
                foreach (double center in centers[random.Next(Clusters)])
                {
                    text.Append(","u8).Format((float)(center + random.NextGaussian()));
                }

                text.Append((byte)'\n');
            }

            file.Write(text.Span);
            text.Clear();
        }

        Megabytes = file.Position / 1e6;
    }

    public static string[] Names { get; } = [.. Enumerable.Range(1, Features).Select(number => $"marker{number}")];

    public string Input => PathOf("table.csv");

    public long Rows { get; }

    public double Megabytes { get; }

    public string PathOf(string name) => Path.Combine(_folder.FullName, name);

    public void Dispose() => _folder.Delete(recursive: true);
}

using System.Text;
using Salr.ML.Samples;

namespace Salr.ML;

/// <summary>
/// The files of a made-up experiment whose truth is known, for trying things out: twelve blood samples of seven markers, half
/// of them treated, measured on two days. The second day has another gain and offset in every marker. The treatment makes
/// activated CD8 T cells, which are high in CD69, three times as common as their usual 2%.
/// </summary>
public sealed class SampleExperiment
{
    private SampleExperiment(string[] tables, string sheet)
    {
        Tables = tables.AsReadOnly();
        Sheet = sheet;
    }

    /// <summary>A CSV file for each sample: the markers, and each cell's population in the column <c>truth</c>.</summary>
    public IReadOnlyList<string> Tables { get; }

    /// <summary>The sample sheet: <c>file</c>, <c>group</c> (control or treated) and <c>batch</c>.</summary>
    public string Sheet { get; }

    /// <summary>Writes <c>donor01.csv</c> to <c>donor12.csv</c> and <c>samples.csv</c>, over any files of those names.</summary>
    /// <param name="folder">Where to write. It is made if need be.</param>
    /// <param name="rows">The number of cells in each sample.</param>
    /// <param name="seed">The seed of the random numbers. The same seed gives the same files.</param>
    public static SampleExperiment Write(string folder, int rows = 4000, int seed = 0)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        Guard.InRange(rows, 1, 1_000_000, nameof(rows));
        Directory.CreateDirectory(folder);
        return new SampleExperiment(
            [.. Enumerable.Range(0, GeneratedExperiment.Samples).Select(sample =>
                Save(GeneratedExperiment.FileName(sample), GeneratedExperiment.Table(sample, rows, seed)))],
            Save("samples.csv", GeneratedExperiment.Sheet()));

        string Save(string name, string text)
        {
            string path = Path.Combine(folder, name);
            AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
            return path;
        }
    }
}

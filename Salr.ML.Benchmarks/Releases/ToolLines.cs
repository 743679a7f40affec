using Salr.ML.Benchmarks.Experiments;
using Salr.ML.Benchmarks.Images;
using Salr.ML.Benchmarks.Masks;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Files;

namespace Salr.ML.Benchmarks.Releases;

/// <summary>Whole commands of the installed tools: starting, reading and writing included.</summary>
internal sealed class ToolLines(Installation first, Installation now, TemporaryFolder folder)
{
    /// <summary>A command is repeated while its runs have taken less than this, so a slow one is run once.</summary>
    private const double SecondsForRepeats = 5;

    private const int MostRuns = 5;

    private string[] Output => ["--out", folder.PathOf("out.csv")];

    public void SmallTables()
    {
        string table = Measure.DataPath("tables/cytometry/gvhd_01.csv");
        File.WriteAllLines(folder.PathOf("short.csv"), File.ReadLines(table).Take(1 + 1500));
        TablesHeader();
        Cluster("1,500 × 6 of gvhd_01", folder.PathOf("short.csv"));
        Cluster("gvhd_01, 13,831 × 6", table);
    }

    public void WideTable()
    {
        TablesHeader();
        string table = Measure.DataPath("tables/wide/himc_plate3.csv");
        Cluster("himc_plate3, 80,415 × 37, now with --tree", table, "--tree", folder.PathOf("tree.csv"));
    }

    public void Masks()
    {
        string[] names = [.. MarkedMask.Tuning, .. MarkedMask.HeldOut];
        NucleiHeader();
        double peer = names.Sum(name => WatershedPeer.Run(name).Seconds);
        Nuclei("the five clump masks", peer, ["--mask", .. names.Select(MarkedMask.PathOf)]);
    }

    public void Fields()
    {
        NucleiHeader();
        foreach (string name in new[] { "fluorescence", "u2os" })
        {
            LabelledImage[] images = LabelledImage.LoadFolder(name);
            double peer = WatershedPeer.Time(images.Select(image => (image.Path, image.MedianRadius())), passes: 1);
            Nuclei($"{name}, {images.Length} images", peer, [.. images.Select(image => image.Path)]);
        }
    }

    /// <summary>
    /// The memory of a run on one nucleus, which is that of the runtime and the code, is not charged to the pixels.
    /// </summary>
    public void Sheet()
    {
        SplitRequest sheet = ClumpsSpeedBenchmark.Sheet(25, 200);
        string[] large = ["nuclei", "--mask", Write("sheet.tif", sheet), .. Output];
        string[] small = ["nuclei", "--mask", Write("disc.tif", ClumpsSpeedBenchmark.Sheet(1, 1)), .. Output];
        string title = $"salr nuclei --mask on a sheet of 5,000 discs, {sheet.Grid.Length / 1e6:F1} megapixels";
        Measure.Header(title, "seconds", "bytes a pixel", "nuclei");
        foreach (Installation version in new[] { first, now })
        {
            long least = ChildProcess.PeakBytes(version.Tool, small);
            long peak = 0;
            double seconds = Time(() => peak = ChildProcess.PeakBytes(version.Tool, large)).Usual;
            int nuclei = File.ReadLines(Output[1]).Count() - 1;
            Measure.Row(version.Name, $"{seconds:F2}", $"{(double)(peak - least) / sheet.Grid.Length:F1}", $"{nuclei:N0}");
        }
    }

    private static void TablesHeader() =>
        Measure.Header("salr cluster, seconds", "first release", "now", "share of the time", "now, its first run");

    private static void NucleiHeader() => Measure.Header(
        "salr nuclei, seconds (times faster)", "the watershed's computation", "first release", "now", "now, its first run");

    /// <summary>The seconds of a first run, and the median of all.</summary>
    private static (double First, double Usual) Time(Action run)
    {
        List<double> seconds = [];
        while (seconds.Count < MostRuns && seconds.Sum() < SecondsForRepeats)
        {
            seconds.Add(Measure.Seconds(run));
        }

        return (seconds[0], MathNet.Numerics.Statistics.Statistics.Median(seconds));
    }

    private (double First, double Usual) Time(Installation version, string[] arguments)
    {
        string tool = version.Tool;
        return Time(() => ChildProcess.Run(tool, [.. arguments, .. Output]));
    }

    private void Cluster(string name, string table, params string[] newFlags)
    {
        string[] command = ["cluster", table, "--exclude", "label"];
        double before = Time(first, command).Usual;
        (double firstRun, double seconds) = Time(now, [.. command, .. newFlags]);
        Measure.Row(name, $"{before:F2}", $"{seconds:F2}", $"{seconds / before:F2}", $"{firstRun:F2}");
    }

    private void Nuclei(string name, double peer, string[] inputs)
    {
        string Cell(double seconds) => $"{seconds:F2} ({peer / seconds:F1}×)";

        double before = Time(first, ["nuclei", .. inputs]).Usual;
        (double firstRun, double seconds) = Time(now, ["nuclei", .. inputs]);
        Measure.Row(name, $"{peer:F2}", Cell(before), Cell(seconds), Cell(firstRun));
    }

    private string Write(string name, SplitRequest mask)
    {
        using FileStream file = File.Create(folder.PathOf(name));
        using var writer = new TiffWriter(file, new ImageHeader(new Extent(mask.Grid.Width, mask.Grid.Height), 1));
        writer.WritePage<byte, byte>(mask.Mask.Span);
        return file.Name;
    }
}

using Salr.ML.Benchmarks.Experiments;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Files;
using Salr.ML.Imaging.Plates;

namespace Salr.ML.Benchmarks.Plates;

internal sealed class MeasuringBenchmark : IBenchmark
{
    private const int Runs = 15;

    public string Name => "measuring";

    public string Summary =>
        "The time that foci, ring and texture add to detection, and a batch's memory as its fields multiply.";

    public void Run(string[] arguments)
    {
        using var folder = new TemporaryFolder();
        SyntheticPlate.Write(folder.Path, sites: 1);
        Measure.Header("field", "nuclei", "detection, ms", "measuring, ms", "measuring / detection");
        Time("generated, highest dose", Path.Combine(folder.Path, "damage_B06_s1_w1.tif"), SyntheticPlate.Channels);
        Time("Hoechst and gamma-H2AX", Measure.DataPath("nuclei/assays/1-162hrhoe2.tif"), "DNA=hoe,H2AX=h2ax");
        string trio = Measure.DataPath("nuclei/assays/AS_09125_050116030001_D03f00d0.tif");
        Time("three channels", trio, "DNA=d0,PH3=d1,cell=d2");
        if (arguments is not ["time"])
        {
            Measure.Header("fields", "nuclei", "peak MB", "MB held at the end");
            Array.ForEach([1, 10], copies => Weigh(folder.Path, copies));
        }
    }

    /// <summary>The least processor time of several runs on one thread, which other work on the machine hardly moves.</summary>
    private static void Time(string name, string path, string channels)
    {
        var options = new NucleiOptions { Channels = channels, NumberOfThreads = 1 };
        using ImageFile file = Field.Named(path, options.ChannelList).Open(options.ChannelList);
        MicroscopeImage image = file.Read(0);
        int nuclei = 0;
        double Milliseconds(NucleiMeasures measures)
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            nuclei = NucleiDetector.Detect(image, options with { Measure = measures }).Nuclei.Count;
            return (Environment.CpuUsage.TotalTime - start).TotalMilliseconds;
        }

        (double Plain, double Full)[] runs =
            [.. Enumerable.Range(0, Runs).Select(_ => (Milliseconds(NucleiMeasures.None), Milliseconds(NucleiMeasures.All)))];
        double detection = runs.Min(run => run.Plain);
        double measuring = runs.Min(run => run.Full) - detection;
        Measure.Row(name, $"{nuclei}", $"{detection:F0}", $"{measuring:F0}", $"{measuring / detection:F2}");
    }

    private static void Weigh(string plate, int copies)
    {
        using var folder = new TemporaryFolder();
        foreach (string file in Directory.GetFiles(plate, "*.tif"))
        {
            for (int copy = 0; copy < copies; copy++)
            {
                File.Copy(file, Path.Combine(folder.Path, $"{copy}{Path.GetFileName(file)}"));
            }
        }

        var options = new NucleiBatchOptions
        {
            Detection = new() { Channels = SyntheticPlate.Channels, Measure = NucleiMeasures.All },
            CheckpointFolder = Path.Combine(folder.Path, "kept"),
        };
        NucleiBatchResult result = null!;
        double peak = Measure.PeakMegabytes(() =>
        {
            result = NucleiBatch.Run([folder.Path], options);
            Cli.Nuclei.NucleiCommand.SaveTable(result.Table, Path.Combine(folder.Path, "nuclei.csv"), CancellationToken.None);
        });
        double held = GC.GetTotalMemory(forceFullCollection: true) / 1e6;
        Measure.Row($"{result.Files.Count}", $"{result.Table.GetRowCount():N0}", $"{peak:F0}", $"{held:F1}");
    }
}

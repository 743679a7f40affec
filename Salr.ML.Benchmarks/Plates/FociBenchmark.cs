using MathNet.Numerics.Statistics;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Plates;

namespace Salr.ML.Benchmarks.Plates;

internal sealed class FociBenchmark : IBenchmark
{
    private const int NucleiASide = 12;
    private const int MostFoci = 25;

    private static readonly Trial[] Trials =
    [
        new("radius 20, foci all 5 deviations high", Radius: 20, Highest: 5),
        new("radius 20, 5 to 20 deviations", Radius: 20),
        new("radius 14", Radius: 14),
        new("radius 14, all 5 deviations", Radius: 14, Highest: 5),
        new("radius 45, foci twice as wide", Radius: 45, Width: 2.2),
        new("radius 20, foci twice as wide", Radius: 20, Width: 2.2),
        new("radius 20, foci may overlap", Radius: 20, Apart: 0),
        new("radius 20, on a pan-nuclear stain", Radius: 20, Diffuse: 450),
        new("the same, all 5 deviations", Radius: 20, Diffuse: 450, Highest: 5),
        new("the same, 5 to 20, mottled by 6%", Radius: 20, Diffuse: 450, Mottle: 0.06),
    ];

    public string Name => "foci";

    public string Summary => "Foci counted against foci drawn, 0 to 25 a nucleus. Takes a seed.";

    public void Run(string[] arguments)
    {
        int seed = arguments is [string given] ? int.Parse(given, provider: null) : 0;
        Measure.Header("field", "correlation", "share counted", "mean count where there are none");
        foreach ((int index, Trial trial) in Trials.Index())
        {
            (double Drawn, double Counted)[] nuclei = Count(trial, new SeededRandom(seed, index));
            double correlation = Correlation.Pearson(nuclei.Select(one => one.Drawn), nuclei.Select(one => one.Counted));
            Measure.Row(
                trial.Name,
                $"{correlation:F3}",
                $"{nuclei.Sum(one => one.Counted) / nuclei.Sum(one => one.Drawn):F2}",
                $"{nuclei.Where(one => one.Drawn == 0).Average(one => one.Counted):F2}");
        }
    }

    private static (double Drawn, double Counted)[] Count(Trial trial, SeededRandom random)
    {
        int pitch = 3 * trial.Radius;
        DamagedCell[] cells = [.. Enumerable.Range(0, NucleiASide * NucleiASide).Select(index =>
            trial.Draw(pitch * ((index % NucleiASide) + 0.5), pitch * ((index / NucleiASide) + 0.5), random))];
        MicroscopeImage image = new DamageScene(new Extent(NucleiASide * pitch, NucleiASide * pitch), cells).Expose(random);
        NucleiResult found = NucleiDetector.Detect(image, new NucleiOptions { Channel = 1, Measure = NucleiMeasures.Foci });

        // A nucleus that was missed counts as one with no foci.
        return Array.ConvertAll(cells, cell => ((double)cell.Foci.Count, found.Nuclei
            .Where(nucleus => cell.SquaredDistance(nucleus.X, nucleus.Y) < 1)
            .Sum(nucleus => nucleus.Measurements["foci_2"])));
    }

    /// <summary>
    /// Heights are in deviations of a pixel's noise, and the least distance between two foci is in their widths.
    /// </summary>
    private sealed record Trial(
        string Name, int Radius, double Highest = 20, double Width = 1.1, double Apart = 3,
        double Diffuse = 40, double Mottle = 0)
    {
        public DamagedCell Draw(double x, double y, SeededRandom random)
        {
            double noise = Math.Sqrt(DamageScene.Haze + Diffuse);
            int count = random.NextDouble() < 0.2 ? 0 : random.Next(MostFoci + 1);
            var cell = new DamagedCell(x, y, Radius) { Stretch = 1.1, Marker = Diffuse, Mottle = Mottle, FocusWidth = Width };
            return cell.WithFoci(count, () => noise * 5 * Math.Pow(Highest / 5, random.NextDouble()), Apart, random);
        }
    }
}

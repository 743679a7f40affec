using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.Playwright;
using Salr.ML.Benchmarks.Experiments;
using Salr.ML.IO;
using Salr.ML.Plots;
using Salr.ML.Tests.Plots;

namespace Salr.ML.Benchmarks.Explorer;

/// <summary>The explorer page of a real sample: its size, the time to make it, and the times to draw it in a browser.</summary>
internal sealed class PageBenchmark : IBenchmark
{
    /// <summary>A task that is set within a frame's callback runs once that frame is painted.</summary>
    private const string Painted = "new Promise(done => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))";

    /// <summary>The milliseconds from a key to the paint, for each cluster in turn.</summary>
    private const string SelectEach = $$"""
        async () => {
          const times = [];
          for (const _ of document.querySelectorAll('#tree [role=option]')) {
            await new Promise(done => setTimeout(done, 50));
            const start = performance.now();
            document.querySelector('#tree .plot').dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowDown' }));
            times.push(await {{Painted}} - start);
          }
          return times;
        }
        """;

    public string Name => "explorer";

    public string Summary => "The explorer page's size and times, for himc_plate3 and for ten copies of it. Needs chromium.";

    public void Run(string[] arguments) => Run().GetAwaiter().GetResult();

    private static async Task Run()
    {
        using var folder = new TemporaryFolder();
        string sample = Measure.DataPath("tables/wide/himc_plate3.csv");
        var ml = new MLContext(0);
        using Table table = ml.Data.LoadTable(sample);
        using ClusteredTable fitted = ml.Clustering.FitTable(table);
        fitted.Save(new TableOutputs { Model = folder.PathOf("model.zip") });

        Measure.Header("rows", "clusters", "MB", "seconds to make", "CPU seconds");
        Make(fitted, folder.PathOf("page.html"));
        string[] lines = File.ReadAllLines(sample);
        File.WriteAllLines(
            folder.PathOf("copies.csv"), lines.Concat(Enumerable.Repeat(lines[1..], 9).SelectMany(copy => copy)));
        using Table copies = ml.Data.LoadTable(folder.PathOf("copies.csv"));
        using ClusteredTable predicted = ml.Clustering.PredictTable(copies, folder.PathOf("model.zip"));
        Make(predicted, folder.PathOf("copies.html"));

        if (Chromium.Program is null)
        {
            Console.Error.WriteLine("The times to draw are left out: there is no chromium on the PATH.");
            return;
        }

        await Draw(folder.PathOf("page.html"));
    }

    /// <summary>The first page includes compiling the code, as a user's does.</summary>
    private static void Make(ClusteredTable table, string path)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        double seconds = Measure.Seconds(() => SalrExplorer.Of(table).Save(path));
        double cpu = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        double megabytes = new FileInfo(path).Length / 1e6;
        Measure.Row(
            $"{table.CountRows()[0].Sum():N0}", $"{table.Model.Clusters.Count}", $"{megabytes:F2}", $"{seconds:F1}", $"{cpu:F1}");
    }

    private static async Task Draw(string path)
    {
        await using Chromium browser = await Chromium.Start();
        Measure.Header("width", "ms to draw", "ms to select, median", "slowest");
        foreach (int width in new[] { 800, 1400, 2000 })
        {
            await using IBrowserContext profile = await browser.NewProfile();
            IPage page = await profile.NewPageAsync();
            await page.SetViewportSizeAsync(width, 1100);
            await page.GotoAsync(new Uri(path).AbsoluteUri);
            double drawn = await page.EvaluateAsync<double>(Painted);
            double[] times = await page.EvaluateAsync<double[]>(SelectEach);
            Measure.Row($"{width}", $"{drawn:F0}", $"{times.Median():F0}", $"{times.Max():F0}");
        }
    }
}

using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Masks;

/// <summary>How fast masks are split, beside the watershed, and how time and memory grow with the pixels.</summary>
internal sealed class ClumpsSpeedBenchmark : IBenchmark
{
    private const int Runs = 3;

    /// <summary>Where a mask takes this long, ten times its pixels are timed once: so long a run is steady enough.</summary>
    private const double SlowSeconds = 0.3;

    private static readonly (string Name, SplittingOptions Options)[] Presets =
        [("paper preset", SplittingOptions.Paper), ("defaults", new())];

    public string Name => "clumps-speed";

    public string Summary => "Time and memory of splitting masks, beside the watershed";

    public void Run(string[] arguments)
    {
        MarkedMask[] masks = [.. MarkedMask.Tuning.Concat(MarkedMask.HeldOut).Select(MarkedMask.Load)];
        PrintTimes(masks);
        Measure.Header(
            "mask", "method", "megapixels", "nuclei", "seconds", "10 times the pixels: seconds", "ratio", "bytes a pixel");
        PrintGrowth("clumps", copies => Repeat(masks[0], copies));
        PrintGrowth("one sheet", copies => Sheet(25, 20 * copies));
        PrintGrowth("all white", White);
    }

    private static void PrintTimes(MarkedMask[] masks)
    {
        double peer = masks.Sum(mask => WatershedPeer.Run(mask.Name).Seconds);
        Console.WriteLine(
            $"Five masks, {masks.Sum(mask => mask.Grid.Length) / 1e6:F0} megapixels, without reading files, on "
            + $"{Environment.ProcessorCount} cores. The first run includes compiling; later ones are the median of {Runs}.");
        Measure.Header("method", "seconds", "times faster", "first run", "one thread");
        Measure.Row("watershed (scikit-image)", "", "1", "", $"{peer:F2}");
        foreach ((string name, SplittingOptions options) in Presets)
        {
            void SplitAll(int? threads) => Array.ForEach(
                masks, mask =>
                    MaskSplitter.Split(new SplitRequest(mask.Mask, mask.Grid) { Options = options, Threads = threads }));

            double first = Measure.Seconds(() => SplitAll(null));

            // The runtime goes on recompiling the hot code for a run or two.
            SplitAll(null);
            double single = Measure.Seconds(() => SplitAll(1), Runs);
            double seconds = Measure.Seconds(() => SplitAll(null), Runs);
            Measure.Row(name, $"{seconds:F2}", $"{peer / seconds:F1}", $"{first:F2}", $"{single:F2}");
        }
    }

    private static void PrintGrowth(string name, Func<int, SplitRequest> make)
    {
        foreach ((string method, SplittingOptions options) in Presets)
        {
            SplitRequest small = make(1) with { Options = options };
            SplitRequest large = make(10) with { Options = options };
            int nuclei = MaskSplitter.Split(small).Nuclei.Length;
            double smallSeconds = Measure.Seconds(() => MaskSplitter.Split(small), Runs);

            // The mask is there before the measurement starts, and counts too.
            double bytes = 1 + (Measure.PeakMegabytes(() => MaskSplitter.Split(large)) * 1e6 / large.Grid.Length);
            double largeSeconds = Measure.Seconds(() => MaskSplitter.Split(large), smallSeconds < SlowSeconds ? Runs : 1);
            Measure.Row(
                name, method, $"{small.Grid.Length / 1e6:F1}", $"{nuclei}", $"{smallSeconds:F3}", $"{largeSeconds:F3}",
                    $"{largeSeconds / smallSeconds:F1}", $"{bytes:F1}");
        }
    }

    private static SplitRequest Repeat(MarkedMask mask, int copies)
    {
        // An empty row keeps the copies' clumps apart.
        MaskGrid grid = mask.Grid with { Height = (mask.Grid.Height + 1) * copies };
        var pixels = new byte[grid.Length];
        for (int copy = 0; copy < copies; copy++)
        {
            mask.Mask.CopyTo(pixels, copy * (grid.Length / copies));
        }

        return new SplitRequest(pixels, grid);
    }

    private static SplitRequest White(int copies)
    {
        var grid = new MaskGrid(2000, 2000 * copies);
        var pixels = new byte[grid.Length];
        Array.Fill(pixels, (byte)1);
        return new SplitRequest(pixels, grid);
    }

    /// <summary>Discs of the paper's size on a hexagonal lattice, each overlapping its six neighbours.</summary>
    public static SplitRequest Sheet(int columns, int rows)
    {
        const int Radius = 18;
        const int Across = 35;
        const int Down = 31;
        var grid = new MaskGrid((columns + 1) * Across, ((rows - 1) * Down) + (2 * Radius) + 1);
        var pixels = new byte[grid.Length];
        for (int disc = 0; disc < columns * rows; disc++)
        {
            (int row, int column) = Math.DivRem(disc, columns);
            int x = Radius + (column * Across) + (row % 2 * Across / 2);
            for (int dy = -Radius; dy <= Radius; dy++)
            {
                int half = (int)Math.Sqrt((Radius * Radius) - (dy * dy));
                pixels.AsSpan(grid.IndexOf(x - half, Radius + (row * Down) + dy, 0), (2 * half) + 1).Fill(1);
            }
        }

        return new SplitRequest(pixels, grid);
    }
}

using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;
using Salr.ML.Benchmarks.Tables;
using Salr.ML.Plots.Explorer;
using Salr.ML.Plots.Explorer.Embedding;

namespace Salr.ML.Benchmarks.Explorer;

/// <summary>
/// How well the explorer's map keeps neighbours, beside the principal components and umap-learn on the same rows.
/// </summary>
internal sealed class MapBenchmark : IBenchmark
{
    private const int Probes = 3000;

    /// <summary>umap-learn with its defaults, from floats on standard input to floats on standard output.</summary>
    private const string Umap = """
        import sys, numpy, umap
        rows = numpy.frombuffer(sys.stdin.buffer.read(), numpy.float32).reshape(-1, int(sys.argv[1])).copy()
        sys.stdout.buffer.write(umap.UMAP().fit_transform(rows).astype(numpy.float32).tobytes())
        """;

    public string Name => "explorer-map";

    public string Summary => "The map's neighbours. Takes tables' names, and --umap PYTHON for a Python that has umap-learn.";

    public void Run(string[] arguments)
    {
        int flag = Array.IndexOf(arguments, "--umap");
        string? python = flag < 0 ? null : arguments[flag + 1];
        string[] names = (flag < 0 ? arguments : arguments[..flag]) is [_, ..] given
            ? given
            : ["himc_plate3", "euroflow_05", "hsct_05"];
        LabelledTable[] tables = [.. LabelledTable.Folder("wide"), .. LabelledTable.Folder("cytometry")];
        Measure.Header("table", "map", "15 neighbours kept", "neighbours in own leaf", "order of distances", "seconds");
        foreach (string name in names)
        {
            Compare(tables.First(table => table.Name == name), python);
        }
    }

    private static void Compare(LabelledTable table, string? python)
    {
        var workers = Workers.Of(null);
        SalrModel model = table.Fit(new SalrOptions(), seed: 0).Model;
        var map = new RowMap(ExplorerPass.Read(model, table.View, CancellationToken.None).Part, workers);
        PointSet points = map.Points();
        var test = new NeighbourTest(points, Probes, workers);
        Report("explorer", () => Tsne.Embed(points, seed: 0, workers));
        Report("two principal components", () => Tsne.PrincipalPlane(points));
        if (python is not null)
        {
            Report("umap-learn", () => RunUmap(python, points));
        }

        void Report(string method, Func<Vector2[]> embed)
        {
            Vector2[] places = [];
            double seconds = Measure.Seconds(() => places = embed());
            double inLeaf = test.Probes.Zip(test.NearestOn(places), (probe, nearest) =>
                nearest.Average(other => map.Rows[other].Leaf == map.Rows[probe].Leaf ? 1.0 : 0)).Average();
            double order = OrderOfDistances(map.Rows, places);
            Measure.Row(table.Name, method, $"{test.Kept(places):F3}", $"{inLeaf:F3}", $"{order:F2}", $"{seconds:F1}");
        }
    }

    /// <summary>Spearman's correlation between the distances of the leaves' means in the model's space and on the map.</summary>
    private static double OrderOfDistances(SampledRow[] rows, Vector2[] places)
    {
        (float[] Mean, Vector2 Place)[] leaves = [.. rows.Zip(places).GroupBy(row => row.First.Leaf).Select(leaf => (
            rows[0].Place.Select((_, axis) => leaf.Average(row => row.First.Place[axis])).ToArray(),
            new Vector2(leaf.Average(row => row.Second.X), leaf.Average(row => row.Second.Y))))];
        (double True, double Mapped)[] pairs = [.. leaves.SelectMany((one, index) => leaves.Take(index).Select(other => (
            (double)System.Numerics.Tensors.TensorPrimitives.Distance<float>(one.Mean, other.Mean),
            (double)Vector2.Distance(one.Place, other.Place))))];
        return Correlation.Spearman(pairs.Select(pair => pair.True), pairs.Select(pair => pair.Mapped));
    }

    private static Vector2[] RunUmap(string python, PointSet points)
    {
        var start = new ProcessStartInfo(python, ["-c", Umap, $"{points.Dimensions}"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        using Process process = Process.Start(start)!;
        process.StandardInput.BaseStream.Write(MemoryMarshal.AsBytes(points.ByPoint().AsSpan()));
        process.StandardInput.Close();
        var places = new Vector2[points.Count];
        process.StandardOutput.BaseStream.ReadExactly(MemoryMarshal.AsBytes(places.AsSpan()));
        process.WaitForExit();
        return places;
    }
}

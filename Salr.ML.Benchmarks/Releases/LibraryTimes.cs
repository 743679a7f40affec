using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Salr.ML.Benchmarks.Releases;

/// <summary>
/// A user's program, which times one job and prints its figures. It is built against each version's package, so it may use only
/// the first release's public API, and no other file.
/// </summary>
internal static class LibraryTimes
{
    private const int WarmRuns = 3;

    /// <summary>Takes a job, a file of floats, its number of columns, and what that job needs.</summary>
    public static void Run(string[] arguments)
    {
        float[][] rows = [.. MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(arguments[1])).ToArray().Chunk(Integer(2))];
        IDataView data = View(rows);
        double[] figures = arguments[0] switch
        {
            "defaults" => TimeFit(() => Salr(new SalrOptions()).Fit(data), WarmRuns, data, arguments[3]),
            "paper" => TimeFit(() => Salr(SalrOptions.Paper).Fit(data), WarmRuns, data, arguments[3]),
            "kmeans" => TimeFit(() => KMeans(Integer(4)).Fit(data), warmRuns: 0, data, arguments[3]),
            "kmeans-sample" => TimeFit(() => KMeans(Integer(4)).Fit(View(rows[..Integer(5)])), WarmRuns, data, arguments[3]),
            _ => TimeLabelling(data),
        };
        Array.ForEach(figures, Console.WriteLine);

        int Integer(int index) => int.Parse(arguments[index], provider: null);
    }

    private static SalrTrainer Salr(SalrOptions options) => new MLContext(1).Clustering.Trainers.Salr(options);

    private static KMeansTrainer KMeans(int clusters) => new MLContext(1).Clustering.Trainers.KMeans(
        new KMeansTrainer.Options { NumberOfClusters = clusters, NumberOfThreads = Environment.ProcessorCount });

    /// <summary>The seconds of the first fit, and of later ones. Each row's label goes to a file, as a byte.</summary>
    private static double[] TimeFit(Func<ITransformer> fit, int warmRuns, IDataView data, string labelsFile)
    {
        ITransformer? model = null;
        double first = Seconds(() => model = fit(), 1);
        double warm = warmRuns > 0 ? Seconds(() => fit(), warmRuns) : double.NaN;
        File.WriteAllBytes(
            labelsFile, [.. model!.Transform(data).GetColumn<uint>("PredictedLabel").Select(label => (byte)label)]);
        return [first, warm];
    }

    /// <summary>The seconds of a pass through one cursor, with a fresh model and with that model saved and loaded.</summary>
    private static double[] TimeLabelling(IDataView data)
    {
        ITransformer fresh = Salr(new SalrOptions()).Fit(data);
        using var file = new MemoryStream();
        new MLContext().Model.Save(fresh, data.Schema, file);
        file.Position = 0;
        ITransformer loaded = new MLContext().Model.Load(file, out _);
        return Array.ConvertAll([fresh, loaded], model => Seconds(() => ReadLabels(model.Transform(data)), WarmRuns));
    }

    private static void ReadLabels(IDataView labelled)
    {
        DataViewSchema.Column column = labelled.Schema["PredictedLabel"];
        using DataViewRowCursor cursor = labelled.GetRowCursor([column]);
        ValueGetter<uint> getter = cursor.GetGetter<uint>(column);
        uint label = 0;
        while (cursor.MoveNext())
        {
            getter(ref label);
        }
    }

    private static double Seconds(Action work, int runs) => Enumerable.Range(0, runs).Select(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }).Order().ElementAt(runs / 2);

    private static IDataView View(float[][] rows)
    {
        var schema = SchemaDefinition.Create(typeof(Row));
        schema[nameof(Row.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, rows[0].Length);
        return new MLContext(0).Data.LoadFromEnumerable(Array.ConvertAll(rows, row => new Row { Features = row }), schema);
    }

    private sealed class Row
    {
        public float[] Features { get; set; } = [];
    }
}

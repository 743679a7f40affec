using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Salr.ML.Samples;
using Salr.ML.Scoring;

namespace Salr.ML.Benchmarks.Tables;

/// <summary>A table with known classes, held in memory and offered to both trainers as the same data view.</summary>
internal sealed class LabelledTable(string name, float[][] rows, int[] classes)
{
    public string Name => name;

    public float[][] Rows => rows;

    public int[] Classes => classes;

    public int ClassCount => classes.Where(label => label != 0).Distinct().Count();

    /// <summary>ML.NET's own view of the arrays, as a user would make it.</summary>
    public IDataView View { get; } = Load(rows);

    public static LabelledTable Of(string name, GeneratedTable population, int count, int seed = 1)
    {
        (float[][] rows, int[] classes) = population.Take(count, seed);
        return new LabelledTable(name, rows, classes);
    }

    /// <summary>The tables of a folder of the data, whose last column is the class.</summary>
    public static LabelledTable[] Folder(string folder) =>
        [.. Directory.GetFiles(Measure.DataPath($"tables/{folder}"), "*.csv").Order().Select(Read)];

    /// <summary>The seven tables with the most gates.</summary>
    public static LabelledTable[] Seven()
    {
        string[] names =
        [
            "cytometry/samusik_01_subset", "cytometry/bodenmiller_ref", "cytometry/hipc_stanford_1228",
            "wide/himc_plate3", "wide/euroflow_03", "wide/euroflow_05", "wide/euroflow_07",
        ];
        return Array.ConvertAll(names, name => Read(Measure.DataPath($"tables/{name}.csv")));
    }

    public static int[] Labels(IDataView scored) => [.. scored.GetColumn<uint>("PredictedLabel").Select(label => (int)label)];

    public static KMeansTrainer KMeans(int clusters, int seed) => new MLContext(seed).Clustering.Trainers.KMeans(
        new KMeansTrainer.Options { NumberOfClusters = clusters, NumberOfThreads = Environment.ProcessorCount });

    public SalrTransformer Fit(SalrOptions options, int seed) =>
        new MLContext(seed).Clustering.Trainers.Salr(options with { Seed = seed }).Fit(View);

    public Agreement Score(ITransformer fitted) => new(classes, Labels(fitted.Transform(View)));

    /// <summary>The same rows with each column at mean 0 and deviation 1, which KMeans needs and SALR does for itself.</summary>
    public LabelledTable Standardized()
    {
        (double Mean, double Deviation)[] columns = [.. Enumerable.Range(0, rows[0].Length).Select(column =>
            MathNet.Numerics.Statistics.Statistics.MeanStandardDeviation(rows.Select(row => row[column])))];
        return new LabelledTable(
            name,
            [.. rows.Select(
                row => row.Zip(columns, (value, column) => (float)((value - column.Mean) / column.Deviation)).ToArray())],
            classes);
    }

    private static LabelledTable Read(string path)
    {
        float[][] lines = [.. File.ReadLines(path).Skip(1).Select(line => Array.ConvertAll(line.Split(','), float.Parse))];
        return new LabelledTable(
            Path.GetFileNameWithoutExtension(path),
            [.. lines.Select(line => line[..^1])],
            [.. lines.Select(line => (int)line[^1])]);
    }

    private static IDataView Load(float[][] rows)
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

using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Salr.ML.Models;
using Salr.ML.Pipelines;
using Salr.ML.Plots.Drawing;
using Salr.ML.Rows;
using Salr.ML.Samples;

namespace Salr.ML.Plots.Comparing;

/// <summary>The rows that have every feature, in memory and in order, with each feature at mean 0 and deviation 1.</summary>
internal sealed class StandardRows
{
    /// <summary>Two gigabytes of floats.</summary>
    private const long MostValues = 500_000_000;

    private const int RowsPerPiece = 1 << 14;

    private readonly int _columns;
    private readonly float[] _values;
    private readonly (double Mean, double Deviation)[] _scales;
    private readonly Workers _workers;

    public StandardRows(SalrModel model, IDataView data, CancellationToken cancellation)
    {
        long count = model.Clusters.Sum(cluster => cluster.Rows);
        _columns = model.FeatureNames.Count;
        if (count * _columns > MostValues)
        {
            throw new InvalidDataException(
                $"A comparison holds up to {Words.Count(MostValues)} values in memory, and these {Words.Count(count)} rows have "
                + $"{Words.Count(count * _columns)}. Use fewer rows or columns.");
        }

        _workers = Workers.Of(model.Options.NumberOfThreads, cancellation);
        _values = new float[count * _columns];
        Positions = new int[count];
        SalrLabels = new int[count];
        var source = new DataViewRows(data, model.Options);
        _scales = FindScales(source);
        Fill(source, model.Labeller.CreateReading());
        View = new GeneratedView([.. model.FeatureNames], count, CopyRow);
    }

    /// <summary>The rows, for KMeans. Reading them is where a cancellation stops it.</summary>
    public IDataView View { get; }

    /// <summary>Each row's place in the whole table.</summary>
    public int[] Positions { get; }

    public int[] SalrLabels { get; }

    public IReadOnlyList<double> ToInputUnits(float[] center) =>
        [.. center.Zip(_scales, (value, scale) => scale.Mean + (value * scale.Deviation))];

    /// <summary>Each row's nearest centre, which is its label by KMeans.</summary>
    public int[] Nearest(float[][] centers)
    {
        var labels = new int[Positions.Length];
        _workers.For(((labels.Length - 1) / RowsPerPiece) + 1, piece =>
        {
            var distances = new float[centers.Length];
            for (int row = piece * RowsPerPiece; row < Math.Min(labels.Length, (piece + 1) * RowsPerPiece); row++)
            {
                for (int center = 0; center < centers.Length; center++)
                {
                    distances[center] = TensorPrimitives.Distance<float>(Row(row), centers[center]);
                }

                labels[row] = TensorPrimitives.IndexOfMin<float>(distances);
            }
        });
        return labels;
    }

    private Span<float> Row(int row) => _values.AsSpan(row * _columns, _columns);

    private int CopyRow(long row, float[] values)
    {
        _workers.Cancellation.ThrowIfCancellationRequested();
        Row((int)row).CopyTo(values);
        return 0;
    }

    private (double Mean, double Deviation)[] FindScales(DataViewRows source)
    {
        RunningStatistics[] columns = [.. source.FeatureNames.Select(_ => new RunningStatistics())];
        ForEachRow(source, (_, row) =>
        {
            for (int column = 0; column < row.Length; column++)
            {
                columns[column].Push(row[column]);
            }
        });
        return Array.ConvertAll(columns, column =>
            (column.Mean, column.PopulationStandardDeviation is > 0 and < double.MaxValue and double deviation ? deviation : 1));
    }

    private void Fill(DataViewRows source, Labeller.Reading reading)
    {
        int kept = 0;
        ForEachRow(source, (position, row) =>
        {
            if (kept == Positions.Length)
            {
                throw Changed();
            }

            reading.Read(row);
            SalrLabels[kept] = (int)reading.Label;
            Positions[kept] = position;
            Span<float> scores = Row(kept++);
            for (int column = 0; column < row.Length; column++)
            {
                scores[column] = (float)((row[column] - _scales[column].Mean) / _scales[column].Deviation);
            }
        });
        if (kept < Positions.Length)
        {
            throw Changed();
        }

        static InvalidDataException Changed() => new("The data gave different rows when it was read again. Cache it first.");
    }

    private void ForEachRow(DataViewRows source, Action<int, ReadOnlySpan<double>> take)
    {
        using IRowReader reader = source.Open(1)[0];
        var block = new RowBlock(_columns);
        for (int first = 0; reader.Read(block); first += block.Count)
        {
            _workers.Cancellation.ThrowIfCancellationRequested();
            for (int row = 0; row < block.Count; row++)
            {
                if (block.IsUsable(row))
                {
                    take(first + row, block.Row(row));
                }
            }
        }
    }
}

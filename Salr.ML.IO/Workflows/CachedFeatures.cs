using Microsoft.ML.Data;
using Salr.ML.Batches;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Workflows.Labelling;

namespace Salr.ML.IO.Workflows;

/// <summary>The columns of a <see cref="FeatureFile"/> that are clustered on.</summary>
internal sealed class CachedFeatures(FeatureFile cache, int[] kept) : IFeatureRows
{
    public TableView Table { get; } = cache.View;

    public int Width => kept.Length;

    public string[] Names => Array.ConvertAll(kept, column => cache.Columns[column].Name);

    /// <summary>The name of the table's own column of weights, if it has one.</summary>
    public string? WeightName => cache.WeightColumn is { } column ? cache.Columns[column].Name : null;

    public IFeatureReader Follow(TableCursor cursor) => new Reader(cursor, cache, kept);

    /// <summary>The rows as the trainer should see them: the features, and then the weight if rows have one.</summary>
    /// <param name="corrections">The correction of each stratum's rows, or null.</param>
    /// <param name="weights">A factor for the weight of each stratum's rows, or null.</param>
    public TableView ForTrainer(BatchCorrection[]? corrections, double[]? weights)
    {
        if (corrections is null && weights is null)
        {
            return Table.Select(cache.WeightColumn is { } weight ? [.. kept, weight] : kept);
        }

        // A corrected float is no longer one, and the trainer must see the very values that are labelled later.
        IEnumerable<ColumnInfo> features = kept.Select(column =>
            corrections is null ? cache.Columns[column] : cache.Columns[column] with { Type = NumberDataViewType.Double });
        ColumnInfo[] columns = weights is null && WeightName is null
            ? [.. features]
            : [.. features, new ColumnInfo(WeightName ?? ColumnNames.Unique("weight", [.. Names]), NumberDataViewType.Double)];
        return TableView.Of(new AdjustedFile(cache, kept, columns, corrections, weights));
    }

    private sealed class Reader(TableCursor cursor, FeatureFile cache, int[] kept) : IFeatureReader
    {
        public double Weight => cache.WeightColumn is { } column ? cursor.Number(column) : 1;

        public int Read(Span<double> features)
        {
            for (int feature = 0; feature < kept.Length; feature++)
            {
                features[feature] = cursor.Number(kept[feature]);
            }

            return cache.StratumColumn is { } column ? (int)cursor.Number(column) : 0;
        }

        public void Dispose()
        {
        }
    }

    /// <summary>The cache, corrected and reweighted a block at a time as it is read.</summary>
    private sealed class AdjustedFile(
        FeatureFile cache, int[] kept, ColumnInfo[] columns, BatchCorrection[]? corrections, double[]? weights)
        : TableFile(cache.Path)
    {
        public override IReadOnlyList<ColumnInfo> Columns => columns;

        public override long? RowCount => cache.RowCount;

        public override int BlockCount => cache.BlockCount;

        public override BlockReader OpenReader() => new AdjustedReader(this, cache.OpenNumbers());

        public override void Dispose() => cache.Dispose();

        public void Adjust(ReadOnlySpan<double> cached, Span<double> row)
        {
            for (int feature = 0; feature < kept.Length; feature++)
            {
                row[feature] = cached[kept[feature]];
            }

            int stratum = (int)cached[cache.StratumColumn!.Value];
            corrections?[stratum].Apply(row);
            if (row.Length > kept.Length)
            {
                row[^1] = (cache.WeightColumn is { } weight ? cached[weight] : 1) * (weights?[stratum] ?? 1);
            }
        }
    }

    private sealed class AdjustedReader(AdjustedFile file, NumberBlock cached) : NumberBlock(file.Columns.Count)
    {
        public override bool Load(int block)
        {
            if (!cached.Load(block))
            {
                return false;
            }

            Rows = cached.Rows;
            Values = Values.Length < Rows * Width ? new double[Rows * Width] : Values;
            for (int row = 0; row < Rows; row++)
            {
                file.Adjust(cached.Row(row), Row(row));
            }

            return true;
        }

        public override long FirstId(int block) => cached.FirstId(block);

        public override void Dispose()
        {
            cached.Dispose();
            base.Dispose();
        }
    }
}

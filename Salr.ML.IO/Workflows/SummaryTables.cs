using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Workflows;

/// <summary>The small tables that have a line for each cluster.</summary>
internal static class SummaryTables
{
    public static TableView Centers(SalrModel model, Func<double, double> toShownUnits) =>
        Build(
            [(LabelledRows.Cluster, NumberDataViewType.Int32), ("rows", NumberDataViewType.Int64),
                ("support", NumberDataViewType.Double),
                .. model.FeatureNames.Select(name => (name, NumberDataViewType.Double))],
            [.. model.Clusters.Select(cluster =>
                (double[])[cluster.Label, cluster.Rows, cluster.Support, .. cluster.Center.Select(value =>
                    toShownUnits(value))])]);

    /// <summary>
    /// A column for each file. Cluster 0, of the rows that could not be labelled, is listed only if there are any.
    /// </summary>
    public static TableView Counts(long[][] counts, string[] files) =>
        Build(
            [(LabelledRows.Cluster, NumberDataViewType.Int32), .. files.Select(name => (name, NumberDataViewType.Int64))],
            [.. Enumerable.Range(0, counts[0].Length)
                .Where(label => label > 0 || counts.Any(file => file[0] > 0))
                .Select(label => (double[])[label, .. counts.Select(file => (double)file[label])])]);

    private static TableView Build((string Name, NumberDataViewType Type)[] header, double[][] rows)
    {
        var taken = new HashSet<string>();
        ColumnInfo[] columns = [.. header.Select(column => new ColumnInfo(ColumnNames.Unique(column.Name, taken), column.Type))];
        return new TableView([new Numbers(columns, rows)], columns, [[.. Enumerable.Range(0, columns.Length)]]);
    }

    private sealed class Numbers(ColumnInfo[] columns, double[][] rows) : TableFile("summary")
    {
        public override IReadOnlyList<ColumnInfo> Columns => columns;

        public override long? RowCount => rows.Length;

        public override int BlockCount => 1;

        public override BlockReader OpenReader() => new Reader(rows);

        public override void Dispose()
        {
        }
    }

    private sealed class Reader(double[][] rows) : BlockReader
    {
        private readonly Utf8Buffer _text = new();

        public override bool Load(int block)
        {
            Rows = rows.Length;
            return block == 0;
        }

        public override bool TryNumber(int row, int column, out double value)
        {
            value = rows[row][column];
            return true;
        }

        public override ReadOnlySpan<byte> Text(int row, int column) => _text.Clear().Format(rows[row][column]).Span;
    }
}

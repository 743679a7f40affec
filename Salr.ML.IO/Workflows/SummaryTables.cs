using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Workflows;

/// <summary>The small tables that have a line for each cluster or node.</summary>
internal static class SummaryTables
{
    public static TableView Centers(SalrModel model, Func<string, double, double> toShownUnits) => Build(
        model.Clusters,
        [
            new(LabelledRows.Cluster, NumberDataViewType.Int32, cluster => cluster.Label),
            new("rows", NumberDataViewType.Int64, cluster => cluster.Rows),
            new("support", NumberDataViewType.Double, cluster => cluster.Support),
            .. model.FeatureNames.Select((name, feature) =>
                new Column<SalrCluster>(name, NumberDataViewType.Double, cluster => toShownUnits(name, cluster.Center[feature]))),
        ]);

    /// <summary>
    /// A column for each sample. Cluster 0, of the rows that could not be labelled, is listed only if there are any.
    /// </summary>
    public static TableView Counts(long[][] counts, IEnumerable<string> samples) => Build(
        [.. Enumerable.Range(0, counts[0].Length).Where(label => label > 0 || counts.Any(sample => sample[0] > 0))],
        [
            new(LabelledRows.Cluster, NumberDataViewType.Int32, label => label),
            .. samples.Zip(counts, (name, own) => new Column<int>(name, NumberDataViewType.Int64, label => own[label])),
        ]);

    /// <param name="tree">The tree.</param>
    /// <param name="rows">The rows under each node, by its number.</param>
    public static TableView Tree(SalrTree tree, long[] rows) => Build(
        tree.Nodes,
        [
            new("node", NumberDataViewType.Int32, node => node.Id),
            new("parent", NumberDataViewType.Double, node => node.Parent?.Id),
            new("rows", NumberDataViewType.Int64, node => rows[node.Id]),
            new(LabelledRows.Cluster, NumberDataViewType.Double, node => node.Cluster),
            new("stability", NumberDataViewType.Double, node => Math.Round(node.Stability, 3)),
            Column<SalrNode>.OfText("name", node => node.Name),
        ]);

    public static TableView Abundance(IReadOnlyList<AbundanceChange> changes) => Build(
        changes,
        [
            new(LabelledRows.Cluster, NumberDataViewType.Int32, change => change.Cluster),
            Column<AbundanceChange>.OfText("group", change => change.Group),
            new("control_share", NumberDataViewType.Double, change => change.ControlShare),
            new("share", NumberDataViewType.Double, change => change.Share),
            new("log2_fold", NumberDataViewType.Double, change => change.Log2Fold),
            new("p", NumberDataViewType.Double, change => change.P),
            new("p_adjusted", NumberDataViewType.Double, change => change.AdjustedP),
        ]);

    private static TableView Build<T>(IReadOnlyList<T> lines, Column<T>[] columns) =>
        TableView.Of(new Listing<T>(lines, columns));

    /// <summary>A column of numbers, of which null and NaN are missing, or else of <see cref="Text"/>.</summary>
    private sealed record Column<T>(string Name, DataViewType Type, Func<T, double?> Number, Func<T, string>? Text = null)
    {
        public static Column<T> OfText(string name, Func<T, string> text) =>
            new(name, TextDataViewType.Instance, _ => null, text);
    }

    private sealed class Listing<T>(IReadOnlyList<T> lines, Column<T>[] columns) : TableFile("summary")
    {
        public override IReadOnlyList<ColumnInfo> Columns { get; } = Unique(columns);

        public override long? RowCount => lines.Count;

        public override int BlockCount => 1;

        public override BlockReader OpenReader() => new Reader<T>(lines, columns);

        public override void Dispose()
        {
        }

        private static ColumnInfo[] Unique(Column<T>[] columns)
        {
            var taken = new HashSet<string>();
            return Array.ConvertAll(columns, column => new ColumnInfo(ColumnNames.Unique(column.Name, taken), column.Type));
        }
    }

    private sealed class Reader<T>(IReadOnlyList<T> lines, Column<T>[] columns) : BlockReader
    {
        private readonly Utf8Buffer _text = new();

        public override bool Load(int block)
        {
            Rows = lines.Count;
            return block == 0;
        }

        public override bool TryNumber(int row, int column, out double value)
        {
            value = columns[column].Number(lines[row]) ?? double.NaN;
            return columns[column].Text is null;
        }

        public override ReadOnlySpan<byte> Text(int row, int column) =>
            !TryNumber(row, column, out double value) ? _text.Clear().Append(columns[column].Text!(lines[row])).Span
            : double.IsNaN(value) ? []
            : _text.Clear().Format(value).Span;
    }
}

using Salr.ML.Models;
using Salr.ML.Scoring;

namespace Salr.ML.Benchmarks.Tables;

/// <summary>A fit of a table, with each row's leaf, from which any cut and any node is scored.</summary>
internal sealed class FittedTree
{
    private readonly int[] _classes;
    private readonly int[] _leafOfRow;

    public FittedTree(LabelledTable table, SalrOptions options, int seed)
    {
        Model = table.Fit(options, seed).Model;
        _classes = table.Classes;
        Labeller.Reading reading = Model.Labeller.CreateReading();
        _leafOfRow = Array.ConvertAll(table.Rows, row =>
        {
            reading.Read(Array.ConvertAll(row, value => (double)value));
            return reading.Leaf;
        });
        Labels = LabelsOf(Model);
    }

    public SalrModel Model { get; }

    /// <summary>Each row's cluster, at the model's own cut.</summary>
    public int[] Labels { get; }

    public Agreement Score() => new(_classes, Labels);

    /// <summary>The score at another cut, or at the finest if the tree has too few leaves.</summary>
    public Agreement ScoreAt(int clusters) => new(_classes, LabelsOf(Model.Cut(Math.Min(clusters, Model.Tree.Leaves.Count))));

    /// <summary>Each class's best F1 against any node, averaged over the classes.</summary>
    public double TreeF1()
    {
        double[][] shared = Overlaps(_classes, _classes.Max() + 1);
        double[] labelled = Array.ConvertAll(shared, node => node.Skip(1).Sum());
        return _classes.Where(label => label != 0).Distinct().Average(label =>
            shared.Zip(labelled, (node, size) => 2 * node[label] / (size + shared[0][label])).Max());
    }

    /// <summary>For each node in turn, its best Jaccard index with any node of another fit's tree.</summary>
    public double[] RecoveryIn(FittedTree other)
    {
        IReadOnlyList<SalrNode> theirs = other.Model.Tree.Nodes;
        return [.. Overlaps(other._leafOfRow, theirs.Count + 1).Zip(Model.Tree.Nodes, (shared, own) =>
        {
            foreach (SalrNode node in theirs.Skip(1).Reverse())
            {
                shared[node.Parent!.Id] += shared[node.Id];
            }

            return theirs.Max(node => shared[node.Id] / (own.Rows + node.Rows - shared[node.Id]));
        })];
    }

    private int[] LabelsOf(SalrModel cut)
    {
        static int ClusterOf(SalrNode node) => node.Cluster is { } label ? (int)label : ClusterOf(node.Parent!);
        return Array.ConvertAll(_leafOfRow, leaf => ClusterOf(cut.Tree[leaf]));
    }

    /// <summary>For each node in turn, how many of its rows have each of some labels.</summary>
    private double[][] Overlaps(int[] labels, int count)
    {
        double[][] shared = [.. Model.Tree.Nodes.Select(_ => new double[count])];
        for (int row = 0; row < labels.Length; row++)
        {
            for (SalrNode? node = Model.Tree[_leafOfRow[row]]; node is not null; node = node.Parent)
            {
                shared[node.Id - 1][labels[row]]++;
            }
        }

        return shared;
    }
}

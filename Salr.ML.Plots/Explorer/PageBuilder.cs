using System.Security.Cryptography;
using System.Text;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Abundance;
using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Explorer.Cells;

namespace Salr.ML.Plots.Explorer;

/// <summary>Works out all that a page holds.</summary>
internal sealed class PageBuilder(ExplorerPart part, ExplorerSource source, Workers workers)
{
    private readonly SalrTree _tree = part.Model.Tree;
    private readonly long[] _rows = source.Counts.ByNode(part.Model.Tree);
    private readonly string[] _groups = Sample.Groups(source.Counts.Samples, source.Control);

    /// <summary>What went wrong with the page alone, such as images that were not found.</summary>
    public List<string> Warnings { get; } = [];

    /// <exception cref="InvalidDataException">No row has a label.</exception>
    public PageData Build()
    {
        if (_rows[_tree.Root.Id] == 0)
        {
            throw new InvalidDataException("There is nothing to explore: no row has a value for every feature.");
        }

        var map = new RowMap(part, workers);
        GalleryData? gallery = new Gallery(part, source, workers, Warnings).Build();
        return new PageData(
            Key(),
            Printable(source.Files.Select(file => Path.GetFileName(Path.TrimEndingDirectorySeparator(file)))),
            Printable(source.Steps),
            Printable(source.Warnings.Concat(Warnings)),
            part.Model.Clusters.Count,
            SalrNode.DoubtfulStability,
            _rows[0],
            part.Model.FeatureNames.Count,
            workers.Map(part.Features.Count, map.Feature),
            map.Others(),
            Nodes(map.Rows),
            [.. _tree.Leaves.Select(leaf => leaf.Id)],
            Experiment(),
            map.Embed(),
            gallery);
    }

    private static string[] Printable(IEnumerable<string> texts) => [.. texts.Select(Words.Printable)];

    /// <summary>The browser keeps a user's edits under this. Another tree, or other names given to it, starts afresh.</summary>
    private string Key()
    {
        IEnumerable<string> nodes = _tree.Nodes.Select(node => $"{node.Parent?.Id} {node.Rows} {node.Name}");
        return Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', nodes))), 0, 12);
    }

    private NodeData[] Nodes(SampledRow[] mapped)
    {
        Dictionary<int, int> onMap = mapped.CountBy(row => row.Leaf).ToDictionary();
        TestData?[]?[] tests = NodeTests.Run(part.Model, source, _groups, workers);
        return [.. _tree.Nodes.Zip(part.Model.State.Nodes, (node, state) => new NodeData(
            state.Parent,
            Words.Printable(node.AutomaticName),
            state.GivenName,
            double.IsNaN(node.Stability) ? null : node.Stability,
            node.Rows,
            onMap.GetValueOrDefault(node.Id),
            node.Children.Count > 0 ? null : Means(node),
            tests[node.Id - 1]))];
    }

    private double[] Means(SalrNode leaf) =>
        [.. Enumerable.Range(0, part.Features.Count).Select(feature => part.Mean(leaf.Id, feature, _rows[leaf.Id]))];

    private ExperimentData Experiment()
    {
        Dictionary<string, int> indices = _groups.Index().ToDictionary(group => group.Item, group => group.Index);
        SampleData[] samples = [.. source.Counts.Samples.Zip(source.Counts.ByLeaf, (sample, counts) => new SampleData(
            Words.Printable(sample.Name),
            sample.Group is null ? -1 : indices[sample.Group],
            sample.Plate,
            sample.Well,
            [.. _tree.Leaves.Select(leaf => counts[leaf.Id])]))];
        return new ExperimentData(
            source.GroupColumn, Printable(_groups), source.Control is not null, GroupComparison.UsualRate, samples);
    }
}

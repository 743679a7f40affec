using Salr.ML.Mixtures;
using Salr.ML.Models;
using Salr.ML.Onnx.Graphs;

namespace Salr.ML.Onnx.Writing;

/// <summary>Writes <see cref="Labeller"/>, by the rule that <see cref="ModelState"/> states.</summary>
internal sealed class LabellerWriter(Graph graph, SalrModel model)
{
    private readonly ModelState _state = model.State;
    private readonly Component[] _components = [.. model.State.Leaves.SelectMany(leaf => leaf.Components)];
    private readonly long[] _groups = [.. model.State.Leaves.SelectMany(leaf => leaf.Components.Select(_ => (long)leaf.Group))];

    private readonly long[] _labels =
        [.. model.State.Leaves.SelectMany(leaf => leaf.Components.Select(_ => (long)LabelOf(model.Tree[leaf.Node])))];

    /// <summary>Adds the outputs, given the model's features as doubles.</summary>
    public void Write(string features)
    {
        string isFinite = AreAllFinite(features);
        string place = new MapWriter(graph, _state.Map).Write(graph.Apply("Where", isFinite, features, graph.Constant([0.0])));
        string shares = graph.AcrossColumns("Softmax", LogDensities(place));
        string label = graph.Apply("Gather", graph.Constant(_labels), BestOfDensestGroup(shares));
        string confidence = graph.Reduce("ReduceL1", Only(shares, _labels, label));
        graph.Output(
            nameof(SalrPrediction.PredictedLabel), graph.Apply("Where", isFinite, label, graph.Constant([0L])), Element.Long);
        graph.Output(
            nameof(SalrPrediction.Confidence), graph.Apply("Where", isFinite, confidence, graph.Constant([0f])), Element.Float);
    }

    private static uint LabelOf(SalrNode node) => node.Cluster ?? LabelOf(node.Parent!);

    private string AreAllFinite(string features)
    {
        // NaN is less than nothing.
        string each = graph.Apply("Less", graph.Apply("Abs", features), graph.Constant([double.PositiveInfinity]));
        return graph.Cast(graph.Reduce("ReduceMin", graph.Cast(each, Element.Float)), Element.Boolean);
    }

    private string LogDensities(string place)
    {
        string squares =
            graph.AcrossColumns("Concat", Array.ConvertAll(_components, component => SquaredDistance(place, component)));
        return graph.Apply("Sub", graph.Constant(_components.Select(component => component.LogPeak)), Falloff(squares));
    }

    /// <summary>
    /// One product for all the components would hold rows × components × dimensions floats at once, and would subtract the mean
    /// only after a thin component's whitening had magnified the rounding.
    /// </summary>
    private string SquaredDistance(string place, Component component)
    {
        int dimensions = component.Mean.Length;
        IEnumerable<float> transposed =
            from column in Enumerable.Range(0, dimensions)
            from row in Enumerable.Range(0, dimensions)
            select column <= row ? component.Whitening[Component.RowStart(row) + column] : 0;
        string offsets = graph.Apply("Sub", place, graph.Constant(component.Mean));
        return graph.Reduce("ReduceSumSquare", graph.Apply("MatMul", offsets, graph.Constant(transposed, dimensions)));
    }

    private string Falloff(string squares)
    {
        (int dimensions, float freedom) = _state.Tails;
        if (float.IsPositiveInfinity(freedom))
        {
            return graph.Apply("Mul", squares, graph.Constant([0.5f]));
        }

        string spread =
            graph.Apply("Add", graph.Apply("Mul", squares, graph.Constant([1 / (freedom - 2)])), graph.Constant([1f]));
        return graph.Apply("Mul", graph.Apply("Log", spread), graph.Constant([(freedom + dimensions) / 2]));
    }

    private string BestOfDensestGroup(string shares)
    {
        int count = (int)_groups.Max() + 1;
        IEnumerable<float> members =
            _groups.SelectMany(own => Enumerable.Range(0, count).Select(group => group == own ? 1f : 0f));
        string densest = graph.AcrossColumns("ArgMax", graph.Apply("MatMul", shares, graph.Constant(members, count)));
        return graph.AcrossColumns("ArgMax", Only(shares, _groups, densest));
    }

    /// <summary>The shares of the components whose key is the row's, and 0 for the others.</summary>
    private string Only(string shares, long[] keys, string key) =>
        graph.Apply("Where", graph.Apply("Equal", graph.Constant(keys), key), shares, graph.Constant([0f]));
}

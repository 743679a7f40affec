using Salr.ML.Models;
using Salr.ML.Onnx.Graphs;
using Salr.ML.Rows;

namespace Salr.ML.Onnx.Writing;

/// <summary>Writes <see cref="FeatureMap"/>: the way from a row's features to its place in the working space.</summary>
internal sealed class MapWriter(Graph graph, FeatureMap map)
{
    /// <summary>Takes finite features, as doubles, to floats.</summary>
    public string Write(string features)
    {
        string values = graph.Columns(features, map.Scales.Select(scale => scale.Column));
        string scores = graph.Apply("Add", Scores(values), Overshoots(values));
        if (map.Directions is not { } directions)
        {
            return scores;
        }

        IEnumerable<float> transposed = map.Scales.SelectMany((_, column) => directions.Select(direction => direction[column]));
        return graph.Apply("MatMul", scores, graph.Constant(transposed, directions.Length));
    }

    private string Scores(string values)
    {
        string centered = graph.Apply("Sub", values, EachColumn(scale => scale.Center));
        string linear = graph.Apply("Mul", centered, EachColumn(scale => 1 / scale.Unit));
        string size = graph.Apply("Min", graph.Apply("Abs", linear), graph.Constant([ColumnScale.LargestScore]));
        string reach = EachColumn(scale => scale.LinearReach);
        string growth = graph.Apply("Add", graph.Apply("Log", graph.Apply("Div", size, reach)), graph.Constant([1.0]));
        string compressed = graph.Apply("Mul", graph.Apply("Sign", linear), graph.Apply("Mul", reach, growth));
        return graph.Cast(graph.Apply("Where", graph.Apply("Greater", size, reach), compressed, linear), Element.Float);
    }

    /// <summary>Clips are compared as floats: a table clipped at 0.1 reaches ONNX as the float nearest to 0.1.</summary>
    private string Overshoots(string values)
    {
        string floats = graph.Cast(values, Element.Float);
        string At(Func<ColumnScale, double> clip, Func<ColumnScale, double> depth, string otherwise) => graph.Apply(
            "Where",
            graph.Apply("Equal", floats, EachColumn(scale => (float)clip(scale))),
            EachColumn(scale => (float)depth(scale)),
            otherwise);

        string above = At(scale => scale.Ceiling, scale => scale.CeilingDepth, graph.Constant([0f]));
        return At(scale => scale.Floor, scale => -scale.FloorDepth, above);
    }

    private string EachColumn<T>(Func<ColumnScale, T> number)
        where T : unmanaged => graph.Constant(map.Scales.Select(number));
}

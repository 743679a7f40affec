using System.Runtime.InteropServices;

namespace Salr.ML.Onnx.Graphs;

/// <summary>ONNX's codes for the types of a tensor's elements.</summary>
internal enum Element
{
    Float = 1,
    Long = 7,
    Boolean = 9,
    Double = 11,
}

/// <summary>
/// An ONNX model as it is built. A tensor is known by its name, and its first axis is the rows. The numbers of the fields are
/// those of onnx.proto.
/// </summary>
internal sealed class Graph
{
    /// <summary>Both date from 2020, so that old runtimes open the file too.</summary>
    private const int FileVersion = 7, OperatorSet = 13;

    private const int IntegerAttribute = 2, IntegersAttribute = 7;

    private readonly Message _graph = new Message().Add(2, "SALR");
    private int _tensors;

    public string Input(string name, int columns)
    {
        _graph.Add(11, Describe(name, Element.Float, columns));
        return name;
    }

    /// <summary>Offers a tensor of one column as an output with a value for each row.</summary>
    public void Output(string name, string column, Element type)
    {
        AddNode("Squeeze", [column, Constant([1L])], name, []);
        _graph.Add(12, Describe(name, type, columns: null));
    }

    /// <summary>A constant of floats, doubles or longs: a vector, or with <paramref name="columns"/> a matrix by rows.</summary>
    public string Constant<T>(IEnumerable<T> values, int? columns = null)
        where T : unmanaged
    {
        T[] array = [.. values];
        Element type = array switch
        {
            float[] => Element.Float,
            double[] => Element.Double,
            long[] => Element.Long,
            _ => throw new NotSupportedException($"A constant cannot hold {typeof(T)}."),
        };
        string name = NewName("constant");
        Message tensor = columns is { } width
            ? new Message().Add(1, array.Length / width).Add(1, width)
            : new Message().Add(1, array.Length);
        _graph.Add(5, tensor.Add(2, (int)type).Add(8, name).Add(9, MemoryMarshal.AsBytes(array.AsSpan()).ToArray()));
        return name;
    }

    /// <summary>Applies an operator that needs no attribute.</summary>
    public string Apply(string operation, params string[] inputs) => AddNode(operation, inputs, NewName(operation), []);

    /// <summary>Applies an operator whose attribute <c>axis</c> is to be the columns.</summary>
    public string AcrossColumns(string operation, params string[] inputs) =>
        AddNode(operation, inputs, NewName(operation), [Attribute("axis", IntegerAttribute).Add(3, 1)]);

    /// <summary>Reduces each row to one column, by an operator that has the attribute <c>axes</c>.</summary>
    public string Reduce(string operation, string input) =>
        AddNode(operation, [input], NewName(operation), [Attribute("axes", IntegersAttribute).Add(8, 1)]);

    public string Cast(string input, Element type) =>
        AddNode("Cast", [input], NewName("Cast"), [Attribute("to", IntegerAttribute).Add(3, (int)type)]);

    public string Columns(string input, IEnumerable<int> columns) =>
        AcrossColumns("Gather", input, Constant(columns.Select(column => (long)column)));

    public byte[] ToBytes(IEnumerable<(string Key, string Value)> metadata)
    {
        Message model = new Message()
            .Add(1, FileVersion)
            .Add(2, "Salr.ML")
            .Add(3, typeof(Graph).Assembly.GetName().Version!.ToString(3))
            .Add(7, _graph)
            .Add(8, new Message().Add(1, "").Add(2, OperatorSet));
        foreach ((string key, string value) in metadata)
        {
            model.Add(14, new Message().Add(1, key).Add(2, value));
        }

        return model.ToBytes();
    }

    private static Message Attribute(string name, int type) => new Message().Add(1, name).Add(20, type);

    private static Message Describe(string name, Element type, int? columns)
    {
        Message shape = new Message().Add(1, new Message().Add(2, "rows"));
        if (columns is { } count)
        {
            shape.Add(1, new Message().Add(1, count));
        }

        Message tensorType = new Message().Add(1, (int)type).Add(2, shape);
        return new Message().Add(1, name).Add(2, new Message().Add(1, tensorType));
    }

    private string AddNode(string operation, string[] inputs, string output, Message[] attributes)
    {
        var node = new Message();
        Array.ForEach(inputs, input => node.Add(1, input));
        node.Add(2, output).Add(3, output).Add(4, operation);
        Array.ForEach(attributes, attribute => node.Add(5, attribute));
        _graph.Add(1, node);
        return output;
    }

    private string NewName(string kind) => $"{kind}_{++_tensors}";
}

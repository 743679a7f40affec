using Salr.ML.Onnx.Graphs;
using Salr.ML.Onnx.Tracing;

namespace Salr.ML.Onnx.Writing;

/// <summary>
/// Writes the steps before a model. Formulas of one kind are worked out together, as the columns of one tensor.
/// </summary>
/// <param name="graph">Takes the operators.</param>
/// <param name="input">The input, as doubles.</param>
/// <param name="given">What its columns are.</param>
internal sealed class FormulaWriter(Graph graph, string input, Formula.Given[] given)
{
    /// <summary>A tensor of doubles with a column for each formula.</summary>
    public string Write(Formula[] formulas)
    {
        Formula[][] kinds = [.. formulas.GroupBy(formula => formula.GetType()).Select(kind => kind.ToArray())];
        if (kinds.Length == 1)
        {
            return WriteAlike(formulas);
        }

        Formula[] order = [.. kinds.SelectMany(kind => kind)];
        string joined = graph.AcrossColumns("Concat", Array.ConvertAll(kinds, WriteAlike));
        return graph.Columns(joined, formulas.Select(formula => Array.IndexOf(order, formula)));
    }

    private string WriteAlike(Formula[] formulas) => formulas[0] switch
    {
        Formula.Given => graph.Columns(input, formulas.Select(formula => Array.IndexOf(given, formula))),
        Formula.Rounded => graph.Cast(graph.Cast(WriteArguments(formulas), Element.Float), Element.Double),
        Formula.Line => WriteLines([.. formulas.Cast<Formula.Line>()]),
        Formula.Arcsinh => WriteArcsinhs([.. formulas.Cast<Formula.Arcsinh>()]),
        Formula.Sum => WriteSums([.. formulas.Cast<Formula.Sum>()]),
        _ => throw new NotSupportedException($"A formula of the kind {formulas[0].GetType().Name} cannot be written."),
    };

    private string WriteArguments(Formula[] formulas) => Write(Array.ConvertAll(formulas, formula => formula.Arguments[0]));

    private string WriteLines(Formula.Line[] lines)
    {
        string shifted = graph.Apply("Sub", WriteArguments(lines), graph.Constant(lines.Select(line => line.Offset)));
        return graph.Apply("Mul", shifted, graph.Constant(lines.Select(line => line.Scale)));
    }

    /// <summary>
    /// Runtimes have Asinh only for floats, in which a saturated value could miss the model's clip by a last digit.
    /// </summary>
    private string WriteArcsinhs(Formula.Arcsinh[] steps)
    {
        string values = WriteArguments(steps);
        string size = graph.Apply("Div", graph.Apply("Abs", values), graph.Constant(steps.Select(step => step.Cofactor)));
        string root = graph.Apply("Sqrt", graph.Apply("Add", graph.Apply("Mul", size, size), graph.Constant([1.0])));
        return graph.Apply("Mul", graph.Apply("Sign", values), graph.Apply("Log", graph.Apply("Add", size, root)));
    }

    private string WriteSums(Formula.Sum[] sums)
    {
        Formula[] terms = [.. sums.SelectMany(sum => sum.Arguments).Distinct()];
        IEnumerable<double> weights =
            from term in terms
            from sum in sums
            select sum.Terms.Where(own => own.Value == term).Sum(own => own.Weight);
        return graph.Apply("MatMul", Write(terms), graph.Constant(weights, sums.Length));
    }
}

using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace Salr.ML.Onnx.Tracing;

/// <summary>
/// Follows a pipeline's steps, and keeps a formula for every number of every column. What a step of an unknown kind makes is
/// <see cref="Formula.Unknown"/>, which matters only if the model reads it.
/// </summary>
internal sealed class Trace
{
    private readonly Dictionary<string, Formula[]> _columns = [];
    private DataViewSchema _schema;

    /// <param name="input">What the pipeline takes.</param>
    /// <param name="unknownLength">The length to suppose for a vector whose type does not give one.</param>
    public Trace(DataViewSchema input, int unknownLength)
    {
        _schema = input;
        foreach (DataViewSchema.Column column in input.Where(column => !column.IsHidden))
        {
            _columns[column.Name] = Given(column, unknownLength);
        }
    }

    /// <summary>A column as the steps so far leave it.</summary>
    public Formula[] this[string column] =>
        _columns.GetValueOrDefault(column) ?? [new Formula.Unknown($"a missing column, '{column}'")];

    public static string NameOf(ITransformer step) => step.GetType().Name.Split('`')[0];

    public void Follow(ITransformer step)
    {
        DataViewSchema output = step.GetOutputSchema(_schema);
        Dictionary<string, Formula[]> made =
            Made(step, output).ToDictionary(column => column.Name, column => Explain(step, column));
        foreach ((string name, Formula[] slots) in made)
        {
            _columns[name] = slots;
        }

        _schema = output;
    }

    private static Formula[] Given(DataViewSchema.Column column, int unknownLength)
    {
        if (ItemType(column) is not NumberDataViewType type)
        {
            return [new Formula.Unknown($"the column '{column.Name}', which holds {ItemType(column)} and not numbers")];
        }

        bool isFloat = type == NumberDataViewType.Single;
        if (column.Type is not VectorDataViewType vector)
        {
            return [new Formula.Given(column.Name, isFloat)];
        }

        VBuffer<ReadOnlyMemory<char>> names = default;
        if (column.HasSlotNames())
        {
            column.GetSlotNames(ref names);
        }

        return [.. Enumerable.Range(0, vector.IsKnownSize ? vector.Size : unknownLength).Select(slot => new Formula.Given(
            slot < names.Length && names.GetItemOrDefault(slot) is { IsEmpty: false } name ? $"{name}" : $"{column.Name}[{slot}]",
            isFloat))];
    }

    private static DataViewType ItemType(DataViewSchema.Column column) =>
        column.Type is VectorDataViewType vector ? vector.ItemType : column.Type;

    /// <summary>Gives each number to a function with its slot. What is unknown stays so, and keeps its first cause.</summary>
    private static Formula[] Each(Formula[] column, Func<Formula, int, Formula> map) =>
        [.. column.Select((value, slot) => value is Formula.Unknown ? value : map(value, slot))];

    /// <summary>
    /// ML.NET's steps hide a column that they replace, and keep it. Anyone else's might have changed any column.
    /// </summary>
    private IEnumerable<DataViewSchema.Column> Made(ITransformer step, DataViewSchema output)
    {
        bool keepsColumns =
            step is SalrTransformer || step.GetType().Namespace?.StartsWith("Microsoft.ML", StringComparison.Ordinal) == true;
        ILookup<string, DataViewSchema.Column> before = _schema.ToLookup(column => column.Name);
        return output.GroupBy(column => column.Name)
            .Where(after => !keepsColumns || after.Count() > before[after.Key].Count()
                || !after.Last().Type.Equals(_schema[after.Key].Type))
            .Select(after => output[after.Key]);
    }

    private Formula[] Explain(ITransformer step, DataViewSchema.Column made) => step switch
    {
        ColumnConcatenatingTransformer joining => [.. SavedStep.Inputs(joining).SelectMany(name => this[name])],
        ColumnCopyingTransformer => SoleSource(step, made),
        TypeConvertingTransformer when ItemType(made) == NumberDataViewType.Double => SoleSource(step, made),
        TypeConvertingTransformer when ItemType(made) == NumberDataViewType.Single =>
            Each(SoleSource(step, made), (value, _) => new Formula.Rounded(value)),
        NormalizingTransformer normalizing => Each(SoleSource(step, made), new Normalizer(normalizing, made.Name).Apply),
        ExpressionTransformer expression => Evaluate(SavedStep.Expression(expression)),
        _ => [new Formula.Unknown($"a {NameOf(step)}, which makes the column '{made.Name}'")],
    };

    private Formula[] SoleSource(ITransformer step, DataViewSchema.Column made)
    {
        IRowToRowMapper mapper = step.GetRowToRowMapper(_schema);
        return this[mapper.GetDependencies([mapper.OutputSchema[made.Index]]).Single().Name];
    }

    /// <summary>One input of an expression may be a vector, and it is then worked out for each slot.</summary>
    private Formula[] Evaluate(Expression expression)
    {
        Formula[][] inputs = Array.ConvertAll(expression.Inputs, name => this[name]);
        return [.. Enumerable.Range(0, inputs.Max(input => input.Length)).Select(slot =>
            expression.Apply(Array.ConvertAll(inputs, input => input[Math.Min(slot, input.Length - 1)])))];
    }
}

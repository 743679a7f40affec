using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Pipelines;

/// <summary>The input of a mapping that reads nothing.</summary>
internal sealed class NoColumns;

/// <summary>Builds an estimator's output shape. <see cref="SchemaShape.Column"/> has no public constructor.</summary>
internal static class Shapes
{
    /// <summary>The input shape plus a column for each property of <typeparamref name="TColumns"/>.</summary>
    /// <param name="input">The shape to extend.</param>
    /// <param name="definition">Other names or types for the properties, if they need them.</param>
    public static SchemaShape Append<TColumns>(SchemaShape input, SchemaDefinition? definition = null)
        where TColumns : class, new() =>
        new MLContext(0).Transforms
            .CustomMapping<NoColumns, TColumns>((_, _) => { }, contractName: null, outputSchemaDefinition: definition)
            .GetOutputSchema(input);
}

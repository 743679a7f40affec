using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace Salr.ML.Pipelines;

/// <summary>
/// Saves a transformer's state through ML.NET's public API, which offers no way to write bytes of one's own.
/// The state rides as a text column, made by two built-in transformers. A stateless custom mapping
/// after them reads it (see <see cref="ParsedState{T}"/>), and the chain then drops <see cref="KeyColumn"/> and it.
/// </summary>
internal static class StateCarrier
{
    public const string KeyColumn = nameof(Key.SalrStateKey);

    private const string Contract = "Salr.ML.StateKey";

    /// <summary>An estimator that adds <see cref="KeyColumn"/>, and <paramref name="column"/> holding the state.</summary>
    public static IEstimator<ITransformer> Carry(MLContext context, string column, string state) =>
        context.Transforms.CustomMapping(new KeyFactory().GetMapping(), Contract)
            .Append(context.Transforms.Conversion.MapValue(column, new[] { KeyValuePair.Create(0, state) }, KeyColumn));

    /// <summary>
    /// The state that a loaded transformer carries in <paramref name="column"/>; the last, if several; or null.
    /// </summary>
    public static string? Find(ITransformer transformer, string column)
    {
        ITransformer[] steps = [.. Flatten(transformer)];
        for (int step = steps.Length - 1; step > 0; step--)
        {
            if (steps[step - 1] is not CustomMappingTransformer<NoColumns, Key>)
            {
                continue;
            }

            IDataView carried = steps[step].Transform(new MLContext(0).Data.LoadFromEnumerable([new Key()]));
            if (carried.Schema.GetColumnOrNull(column) is not null)
            {
                return carried.GetColumn<string>(column).Single();
            }
        }

        return null;
    }

    /// <summary>The steps of a chain, and of the chains within it, in order.</summary>
    public static IEnumerable<ITransformer> Flatten(ITransformer transformer) =>
        transformer is IEnumerable<ITransformer> chain ? chain.SelectMany(Flatten) : [transformer];

    internal sealed class Key
    {
        public int SalrStateKey { get; set; }

        /// <summary>ML.NET makes one of these for each cursor.</summary>
        internal bool HasSentState { get; set; }
    }

    /// <summary>Saved models name this class's contract and assembly: neither may change.</summary>
    [CustomMappingFactoryAttribute(Contract)]
    internal sealed class KeyFactory : CustomMappingFactory<NoColumns, Key>
    {
        public override Action<NoColumns, Key> GetMapping() => (_, key) =>
        {
            // MapValue uses reflection for a key that it knows, which takes longer than labelling a row. So only a
            // cursor's first row asks for the state, and the others get empty text.
            key.SalrStateKey = key.HasSentState ? 1 : 0;
            key.HasSentState = true;
        };
    }
}

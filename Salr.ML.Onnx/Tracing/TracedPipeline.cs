using Microsoft.ML;
using Salr.ML.Pipelines;
using Salr.ML.Rows;

namespace Salr.ML.Onnx.Tracing;

/// <summary>A pipeline reduced to what ONNX needs: its model, and a formula for each of the model's features.</summary>
internal sealed record TracedPipeline(SalrModel Model, Formula[] Features)
{
    /// <summary>The columns in which other libraries' state is saved. They are part of the model format.</summary>
    private const string NucleiState = "SalrNucleiState", BatchesState = "SalrBatches";

    /// <summary>
    /// Rounding by more than this share of a feature's unit would move over one row in 10,000 to another cluster.
    /// </summary>
    private const double CoarsestRounding = 1e-3;

    /// <summary>The numbers to be given: the source of each feature in turn, and then any that only compensation reads.</summary>
    public Formula.Given[] Inputs { get; } =
        [.. Features.Select(OwnSource).Concat(Features.SelectMany(feature => feature.Parts)).OfType<Formula.Given>().Distinct()];

    public static TracedPipeline Of(SalrModel model) =>
        new(model, [.. model.FeatureNames.Select(name => new Formula.Given(name, isFloat: true))]);

    /// <exception cref="InvalidDataException">ONNX could not give the pipeline's labels.</exception>
    public static TracedPipeline Of(ITransformer pipeline, DataViewSchema? input)
    {
        ITransformer[] steps = [.. StateCarrier.Flatten(pipeline)];
        Range own = SavedChain.Locate(steps) ?? throw NoModel(pipeline, steps);
        RefuseBatches(pipeline);
        SalrModel model = pipeline.GetSalrModel();
        if (input is null)
        {
            return steps[own].Length == steps.Length
                ? Of(model)
                : throw Refusal("the columns that its steps take are not known. Save it again with its input schema.");
        }

        var trace = new Trace(input, model.FeatureNames.Count);
        Array.ForEach(steps[..own.Start], trace.Follow);
        var traced = new TracedPipeline(model, [.. model.Options.InputColumns.SelectMany(column => trace[column])]);
        traced.RefuseUnknownFeatures();
        traced.RefuseFineFeatures();
        Array.ForEach(steps[own], trace.Follow);
        RefuseChangedOutputs(trace, steps[own.End..]);
        return traced;
    }

    private static InvalidDataException Refusal(string reason) => new($"The model cannot be exported to ONNX: {reason}");

    /// <summary>The input that counts most in a feature: for a compensated channel, its own detector.</summary>
    private static Formula OwnSource(Formula formula) => formula switch
    {
        Formula.Sum sum => OwnSource(sum.Terms.MaxBy(term => term.Weight).Value),
        { Arguments: [Formula argument] } => OwnSource(argument),
        _ => formula,
    };

    private static InvalidDataException NoModel(ITransformer pipeline, ITransformer[] steps)
    {
        string kinds = string.Join(", ", steps.Select(Trace.NameOf).Distinct());
        return Refusal(StateCarrier.Find(pipeline, NucleiState) is null
            ? $"it holds no SALR clustering model, only {kinds}."
            : "it is a nuclei detector, and only clustering models can be.");
    }

    private static void RefuseBatches(ITransformer pipeline)
    {
        if (StateCarrier.Find(pipeline, BatchesState) is not null)
        {
            throw Refusal("it was fitted with a batch correction (--batch), which is worked out from all the rows of each batch, "
                + "and ONNX sees one row at a time. Use 'salr predict --batch', or fit without --batch.");
        }
    }

    private static void RefuseChangedOutputs(Trace trace, ITransformer[] laterSteps)
    {
        string[] outputs = [nameof(SalrPrediction.PredictedLabel), nameof(SalrPrediction.Confidence)];
        Formula[][] before = Array.ConvertAll(outputs, output => trace[output]);
        foreach (ITransformer step in laterSteps)
        {
            trace.Follow(step);
            if (outputs.Where((output, index) => trace[output] != before[index]).FirstOrDefault() is { } changed)
            {
                throw Refusal($"a {Trace.NameOf(step)} after it replaces '{changed}'. Export the steps before that one.");
            }
        }
    }

    private void RefuseUnknownFeatures()
    {
        if (Features.SelectMany(feature => feature.Parts).OfType<Formula.Unknown>().FirstOrDefault() is { } unknown)
        {
            throw Refusal($"its features come from {unknown.Origin}. Only Concatenate, CopyColumns, ConvertType, linear "
                + "normalisers, Compensate and Arcsinh can be written. Export the model alone, and take that step yourself.");
        }

        if (Features.Length != Model.FeatureNames.Count)
        {
            throw Refusal($"it takes {Model.FeatureNames.Count} features, and the input's columns give {Features.Length}.");
        }
    }

    private void RefuseFineFeatures()
    {
        foreach (ColumnScale scale in Model.State.Map.Scales)
        {
            if (Features[scale.Column].Parts.OfType<Formula.Given>().ToArray() is [{ IsFloat: false } given]
                && InInputUnits(Features[scale.Column], scale.Center, scale.Unit) is (double center, double unit)
                && !(RoundingAt(Math.Abs(center) + unit) <= CoarsestRounding * unit))
            {
                throw Refusal($"ONNX is given floats, which are too coarse to tell the values of '{given.Name}' apart. "
                    + "Subtract a round number from that column, or change its units, and fit again.");
            }
        }
    }

    /// <summary>
    /// Takes a feature's centre and unit back to the input. Null if the pipeline itself rounds it, or bends it.
    /// </summary>
    private static (double Center, double Unit)? InInputUnits(Formula formula, double center, double unit) => formula switch
    {
        Formula.Given => (center, unit),
        Formula.Line { Scale: not 0 } line =>
            InInputUnits(line.Arguments[0], (center / line.Scale) + line.Offset, Math.Abs(unit / line.Scale)),
        _ => null,
    };

    private static double RoundingAt(double value) => (MathF.BitIncrement((float)value) - (double)(float)value) / 2;
}

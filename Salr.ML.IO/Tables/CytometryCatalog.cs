using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using Salr.ML;
using Salr.ML.IO;

namespace Microsoft.ML;

/// <summary>
/// The steps that prepare cytometry channels for clustering. Each replaces float or double columns by floats of the same name.
/// They are made of ML.NET's own transformers, so a model that holds them loads without this package.
/// </summary>
public static class CytometryCatalog
{
    /// <summary>
    /// Ends the name of a column that holds a channel's sum. It is how a saved model's compensation is found: it may not change.
    /// </summary>
    internal const string SumSuffix = " (being compensated)";

    /// <summary>An expression takes at most five inputs, and one of them is the sum so far.</summary>
    private const int TermsInExpression = 4;

    /// <summary>Removes the light that each dye spills into other dyes' detectors.</summary>
    /// <param name="catalog">The transforms catalog, <c>ml.Transforms</c>.</param>
    /// <param name="spillover">The matrix, such as <see cref="Table.Spillover"/>.</param>
    public static IEstimator<ITransformer> Compensate(this TransformsCatalog catalog, Spillover spillover)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(spillover);
        string[] sums = [.. spillover.Channels.Select(channel => channel + SumSuffix)];
        var steps = new List<IEstimator<ITransformer>>();
        foreach ((int channel, string sum) in sums.Index())
        {
            steps.AddRange(spillover.Unmix(channel).Chunk(TermsInExpression).Select((terms, part) =>
                AddTerms(catalog, sum, terms, part == 0)));
        }

        // Only now may the channels be replaced: every sum reads the observed values.
        steps.AddRange(spillover.Channels.Zip(sums, (channel, sum) => catalog.Expression(channel, "x => single(x)", sum)));
        steps.Add(catalog.DropColumns(sums));
        return Chain(steps);
    }

    /// <summary>Replaces each value x by asinh(x / cofactor), which is linear near 0 and logarithmic far from it.</summary>
    /// <param name="catalog">The transforms catalog, <c>ml.Transforms</c>.</param>
    /// <param name="cofactor">The width of the linear part: by custom 150 for flow cytometry, and 5 for mass cytometry.</param>
    /// <param name="columnNames">The columns to transform.</param>
    public static IEstimator<ITransformer> Arcsinh(
        this TransformsCatalog catalog, double cofactor, params IEnumerable<string> columnNames)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(columnNames);
        Guard.Positive(cofactor, nameof(cofactor));
        string size = $"(abs(double(x)) / {Literal(cofactor)})";
        string expression = $"x => single(sign(double(x)) * log({size} + sqrt({size} * {size} + 1)))";
        return Chain(columnNames.Select(name => catalog.Expression(name, expression, name)));
    }

    /// <summary>Steps that change nothing, and stand in a saved model where a later file's own compensation belongs.</summary>
    internal static IEstimator<ITransformer> CompensateNothing(TransformsCatalog catalog, string channel) =>
        AddTerms(catalog, channel + SumSuffix, [(channel, 1)], isFirst: true).Append(catalog.DropColumns(channel + SumSuffix));

    private static ExpressionEstimator AddTerms(
        TransformsCatalog catalog, string sum, (string Channel, double Weight)[] terms, bool isFirst)
    {
        (string Channel, double Weight)[] all = isFirst ? terms : [(sum, 1), .. terms];
        string parameters = string.Join(", ", all.Select((_, index) => $"x{index}"));
        string body = string.Join(" + ", all.Select((term, index) => $"double(x{index}) * {Literal(term.Weight)}"));
        return catalog.Expression(sum, $"({parameters}) => {body}", [.. all.Select(term => term.Channel)]);
    }

    private static string Literal(double value) => $"({value.ToString("E16", CultureInfo.InvariantCulture)}d)";

    private static EstimatorChain<ITransformer> Chain(IEnumerable<IEstimator<ITransformer>> steps) =>
        steps.Aggregate(new EstimatorChain<ITransformer>(), (chain, step) => chain.Append(step));
}

using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Imaging.Foreground;
using Salr.ML.Imaging.Pipelines;

namespace Salr.ML.Imaging;

/// <summary>Learns the size of the nuclei in a set of images. Make one with <see cref="NucleiCatalog.DetectNuclei"/>.</summary>
public sealed class NucleiEstimator : IEstimator<NucleiTransformer>
{
    // More images would cost time and hardly move a median.
    private const int MostImages = 32;

    private readonly string _output;
    private readonly string _input;
    private readonly NucleiOptions _options;
    private readonly Lazy<int> _contextSeed;

    internal NucleiEstimator(string output, string input, NucleiOptions options, Lazy<int> contextSeed)
    {
        _output = output;
        _input = input;
        _options = options;
        _contextSeed = contextSeed;
    }

    /// <summary>
    /// Learns the median radius of the nuclei in the first 32 images that have any, unless the options give a radius.
    /// If no image has any, the transformer estimates the radius image by image.
    /// </summary>
    /// <param name="input">Images of one magnification.</param>
    public NucleiTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        DataViewSchema.Column column = ImageColumn.Find(input.Schema, _input);
        NucleiOptions seeded = _options.HasSeed ? _options : _options with { Seed = _contextSeed.Value };
        return new NucleiTransformer(
            _output, _input, column.Type, seeded with { Radius = seeded.Radius ?? LearnRadius(input, column, seeded) });
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        DataViewType? type = inputSchema.Where(column => column.Name == _input)
            .Select(column => column is { Kind: not SchemaShape.Column.VectorKind.Scalar, ItemType: PrimitiveDataViewType item }
                ? new VectorDataViewType(item)
                : column.ItemType)
            .LastOrDefault();
        ImageColumn.Check(_input, type, inputSchema.Select(column => column.Name));
        return SavedDetector.AppendShape(inputSchema, _output);
    }

    private static double? LearnRadius(IDataView input, DataViewSchema.Column column, NucleiOptions options)
    {
        // A set of one cursor, unlike a plain cursor, is not read ahead by dozens of images.
        using DataViewRowCursor cursor = input.GetRowCursorSet([column], 1)[0];
        Func<MicroscopeImage> read = ImageColumn.Reader(cursor, column, options);
        var radii = new List<(double Radius, bool IsCutOff)>();
        for (int images = 0; images < MostImages && cursor.MoveNext();)
        {
            NucleiResult result = NucleiDetector.Detect(read(), options with { Measure = NucleiMeasures.None });
            bool isStack = result.Image.Extent.IsStack;
            VoxelSpacing spacing = isStack && result.Spacing is { } known ? known.InPixels : VoxelSpacing.Cubic;
            radii.AddRange(
                result.Nuclei.Select(nucleus => (EqualBall.Radius(nucleus.Area, spacing, isStack), nucleus.TouchesEdge)));
            images += Math.Sign(result.Nuclei.Count);
        }

        double[] whole = [.. radii.Where(item => !item.IsCutOff).Select(item => item.Radius)];
        double[] evidence = whole.Length > 0 ? whole : [.. radii.Select(item => item.Radius)];

        // Weighed by their radii, specks count for little.
        return evidence.Length == 0
            ? null
            : Math.Clamp(Statistics.Quantile(evidence, radius => radius, radius => radius, 0.5), NucleiOptions.SmallestRadius,
                NucleiOptions.LargestRadius);
    }
}

using System.Globalization;
using Microsoft.ML.Data;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Pipelines;
using Salr.ML.Imaging.Tables;
using Salr.ML.Pipelines;

namespace Microsoft.ML;

/// <summary>Nuclei detection in ML.NET pipelines.</summary>
public static class NucleiCatalog
{
    /// <summary>Finds, splits and measures the nuclei of each row's image or mask. Fitting learns their size.</summary>
    /// <param name="catalog">The transforms catalog.</param>
    /// <param name="outputColumnName">The column to add, which holds a <see cref="NucleiResult"/>.</param>
    /// <param name="inputColumnName">
    /// A column of <see cref="MicroscopeImage"/>, of <see cref="MLImage"/>, or of paths as text. With a file a channel, a path
    /// is that of the field's first channel, as <see cref="NucleiBatch.ListFields"/> gives them.
    /// </param>
    /// <param name="options">The options; the defaults when null.</param>
    public static NucleiEstimator DetectNuclei(
        this TransformsCatalog catalog, string outputColumnName = "Nuclei", string inputColumnName = "Image",
            NucleiOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrWhiteSpace(outputColumnName);
        ArgumentException.ThrowIfNullOrWhiteSpace(inputColumnName);
        options ??= new NucleiOptions();
        options.Validate();
        return new NucleiEstimator(outputColumnName, inputColumnName, options, DetectorSeed.From(catalog));
    }

    /// <summary>
    /// Turns one row an image into one row a nucleus. The images are processed now, once, and only the measurements are kept.
    /// </summary>
    /// <remarks>
    /// The columns are <c>image</c> (the path, or else the row's number from 1), <c>label</c>, <c>x</c>, <c>y</c>, <c>area</c>,
    /// <c>perimeter</c>, <c>major_axis</c>, <c>minor_axis</c>, <c>eccentricity</c>, <c>solidity</c>, then <c>mean_1</c>,
    /// <c>std_1</c> and <c>sum_1</c> for each channel, <c>clump_size</c> and <c>touches_edge</c>. Stacks have <c>z</c> and
    /// <c>volume</c>, and no area, perimeter or eccentricity. Last is <c>Features</c>, a vector of the size and each channel's
    /// mean, which a trainer takes as it is. <see cref="NucleiOptions.Channels"/> names the channels' columns and adds
    /// <c>plate</c>, <c>well</c> and <c>site</c>. <see cref="NucleiOptions.Measure"/> adds each nucleus's
    /// <see cref="Nucleus.Measurements"/>, and puts the telling ones into <c>Features</c>.
    /// </remarks>
    /// <param name="catalog">The data catalog.</param>
    /// <param name="images">The output of a fitted <see cref="DetectNuclei"/>.</param>
    /// <param name="nucleiColumnName">Its output column.</param>
    public static IDataView ListNuclei(this DataOperationsCatalog catalog, IDataView images, string nucleiColumnName = "Nuclei")
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(images);
        if (images.Schema.GetColumnOrNull(nucleiColumnName) is not { } column || column.Type.RawType != typeof(NucleiResult))
        {
            throw new ArgumentException(
                $"There is no column '{nucleiColumnName}' of nuclei. Name the output column of DetectNuclei.");
        }

        // A set of one cursor, unlike a plain cursor, is not read ahead by dozens of images.
        using DataViewRowCursor cursor = images.GetRowCursorSet([column], 1)[0];
        ValueGetter<NucleiResult> getter = cursor.GetGetter<NucleiResult>(column);
        var rows = new List<NucleusRow>();
        TableLayout layout = default;
        for (int number = 1; cursor.MoveNext(); number++)
        {
            NucleiResult result = null!;
            getter(ref result);
            layout = layout.With(result.Layout);
            rows.AddRange(result.Rows(result.Image.Header.Path ?? number.ToString(CultureInfo.InvariantCulture)));
        }

        return new NucleiTable(layout, rows, rows.Count);
    }

    /// <summary>The options, with the learned radius, of the last nuclei detector in a fitted or loaded pipeline.</summary>
    /// <param name="transformer">The pipeline.</param>
    /// <exception cref="InvalidDataException">The saved detector is damaged, or from a newer version.</exception>
    public static NucleiOptions GetNucleiOptions(this ITransformer transformer)
    {
        ArgumentNullException.ThrowIfNull(transformer);
        return StateCarrier.Flatten(transformer).OfType<NucleiTransformer>().LastOrDefault()?.Options
            ?? SavedDetector.Find(transformer)
            ?? throw new ArgumentException("The pipeline has no DetectNuclei step.", nameof(transformer));
    }
}

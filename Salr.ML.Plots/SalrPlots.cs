using Microsoft.ML;
using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Plots.Figures;
using Salr.ML.Plots.Profiles;

namespace Salr.ML.Plots;

/// <summary>
/// Plots of clusters and nuclei. They need no display and no installed font, and their colours suit colour-blind readers.
/// </summary>
public static class SalrPlots
{
    /// <summary>The density of each cluster over two features, with the centres.</summary>
    /// <remarks>
    /// The rows are read once, and each cluster is sampled and shaded on its own scale, so that a rare one shows however long
    /// the table is. A model of one feature gets a histogram.
    /// </remarks>
    /// <param name="model">The clusters.</param>
    /// <param name="data">Rows with the columns that the trainer read. For a pipeline, that is its transformed data.</param>
    /// <param name="x">The feature to draw across. Null picks the one that best tells the clusters apart.</param>
    /// <param name="y">The feature to draw upward. Null picks likewise.</param>
    /// <exception cref="ArgumentException">A feature or a column is not there.</exception>
    /// <exception cref="InvalidDataException">There is no usable row.</exception>
    public static Figure Density(SalrModel model, IDataView data, string? x = null, string? y = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        var asked = PairRequest.Of(model, x, y);
        var profile = TableProfile.Read(model, data, CancellationToken.None);
        return DensityPlot.Draw(profile, TellingPairs.Best(profile, asked));
    }

    /// <summary>Each cluster's median of each feature, coloured by how far it lies from the whole table's mean.</summary>
    /// <remarks>It shows up to 60 clusters, and the 40 features that differ most between them.</remarks>
    /// <param name="model">The clusters.</param>
    /// <param name="data">Rows with the columns that the trainer read. For a pipeline, that is its transformed data.</param>
    /// <exception cref="ArgumentException">A column is not there.</exception>
    /// <exception cref="InvalidDataException">There is no usable row.</exception>
    public static Figure HeatMap(SalrModel model, IDataView data) =>
        HeatMapPlot.Draw(TableProfile.Read(model, data, CancellationToken.None));

    /// <summary>Each sample's share of each cluster, by group. A star marks a group that differs from the control.</summary>
    /// <remarks>
    /// It shows as many clusters as fit a page, and up to 10 groups; of more, those that changed most surely. The table is read
    /// unless its rows have been counted or saved.
    /// </remarks>
    /// <param name="table">The result of <c>FitTable</c> or <c>PredictTable</c>.</param>
    /// <exception cref="InvalidDataException">No sample has a labelled row.</exception>
    public static Figure Shares(ClusteredTable table)
    {
        ArgumentNullException.ThrowIfNull(table);
        return SharePlot.Draw(ShareProfile.Of(table, CancellationToken.None)).FirstOrDefault()
            ?? throw new InvalidDataException("No sample has a labelled row, so there is nothing to draw.");
    }

    /// <summary>The well of the first search, and the path of each particle in its first run.</summary>
    /// <remarks>A well of more dimensions is seen along the two axes on which the particles end farthest apart.</remarks>
    /// <param name="model">A model fitted with <see cref="SearchOptions.RecordTrajectories"/>.</param>
    /// <exception cref="ArgumentException">The model holds no paths.</exception>
    public static Figure Well(SalrModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return model.Trajectories is { Frames: [[_, ..], ..] } paths
            ? WellPlot.Draw(paths)
            : throw new ArgumentException(
                model.Options.Search.RecordTrajectories
                    ? "This model holds no paths: it was loaded from a file, or its table was too small for particles to move in."
                    : "This model holds no paths. Fit it with Search = new() { RecordTrajectories = true }.",
                nameof(model));
    }

    /// <summary>The outlines and centres of nuclei on their image, or on the middle slice of a stack.</summary>
    /// <param name="nuclei">The nuclei of one image.</param>
    public static Figure Outlines(NucleiResult nuclei)
    {
        ArgumentNullException.ThrowIfNull(nuclei);
        return NucleiPlots.Outlines(nuclei);
    }

    /// <summary>The plot of <see cref="Density"/>, with the centres of KMeans beside those of SALR.</summary>
    /// <param name="comparison">The runs.</param>
    /// <param name="k">Which run of KMeans to show. Null takes the one whose k is nearest to SALR's.</param>
    /// <param name="x">The feature to draw across. Null picks the one that best tells SALR's clusters apart.</param>
    /// <param name="y">The feature to draw upward. Null picks likewise.</param>
    /// <exception cref="ArgumentException">A feature is not there, or no run has that k.</exception>
    public static Figure Centers(KMeansComparison comparison, int? k = null, string? x = null, string? y = null)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        FeaturePair pair = TellingPairs.Best(comparison.Profile, PairRequest.Of(comparison.Model, x, y));
        return DensityPlot.Draw(comparison.Profile, pair, comparison.FindKMeans(k));
    }
}

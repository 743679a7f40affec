using Salr.ML;
using Salr.ML.Plots;
using Salr.ML.Plots.Comparing;

namespace Microsoft.ML;

/// <summary>Compares SALR with the built-in KMeans, as <c>salr compare</c> does.</summary>
public static class ComparisonCatalog
{
    /// <summary>
    /// Fits SALR once and KMeans over a range of k, times them, and scores them against a truth if there is one.
    /// </summary>
    /// <remarks>
    /// KMeans gets standardised features, held in memory so that reading does not count against it; there may be up to
    /// 500 million values. Rows with a missing feature are left out for both.
    /// </remarks>
    /// <param name="catalog">The clustering catalog, <c>ml.Clustering</c>.</param>
    /// <param name="data">
    /// The rows. A <see cref="Salr.ML.IO.Table"/> has its columns chosen and prepared as <c>FitTable</c> does it. Of any other
    /// view, the feature columns of <see cref="ComparisonOptions.Trainer"/> are read.
    /// </param>
    /// <param name="options">The settings, or null for the defaults.</param>
    /// <param name="progress">Hears how far the work has come.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">A column is missing, or an option is out of range.</exception>
    /// <exception cref="InvalidDataException">
    /// There is no usable row, the truth has no class or too many, or the table is too large.
    /// </exception>
    public static KMeansComparison CompareWithKMeans(
        this ClusteringCatalog catalog,
        IDataView data,
        ComparisonOptions? options = null,
        IProgress<SalrProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(data);
        options ??= new ComparisonOptions();
        options.Validate();
        return new ComparisonJob(catalog, options, progress, cancellationToken).Run(data);
    }
}

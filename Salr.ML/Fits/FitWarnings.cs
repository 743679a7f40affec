using System.Globalization;
using Salr.ML.Models;
using Salr.ML.Rows;
using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>What a user should know of a fit that still gave a model.</summary>
internal static class FitWarnings
{
    private const int MostNames = 5;

    public static string[] OfSkipped(long rows) => rows == 0
        ? []
        : [$"{rows} rows have a missing or infinite feature. They were left out of the fit, and get the label 0."];

    /// <summary>The warnings that do not depend on the rows' counts.</summary>
    public static string[] Of(ModelState model, TableSummary summary, SearchResult search, SalrOptions options)
    {
        string[] names = model.FeatureNames;
        var warnings = new List<string>();
        string[] constant = [.. names.Where((_, column) => summary.Profiles[column].IsConstant).Select(name => $"'{name}'")];
        if (constant.Length > 0)
        {
            string more = constant.Length > MostNames ? $" and {constant.Length - MostNames} more" : "";
            warnings.Add($"These features do not vary, and were ignored: {string.Join(", ", constant.Take(MostNames))}{more}.");
        }

        int unsettled = search.Trials.Sum(trial => trial.Unsettled);
        if (unsettled > 0)
        {
            warnings.Add(
                $"The particles did not come to rest in {unsettled} of {search.Trials.Sum(trial => trial.Runs.Length)} runs. "
                + "A few such runs do no harm. For many, raise the library's Particles.MaximumTime or DampingRate.");
        }

        if (search.Parts is [{ Votes: 0 }] && summary.Rows > 1 && constant.Length < names.Length)
        {
            warnings.Add("No particles settled, so all rows are one cluster. "
                + "The table is too sparse for these settings. Try the defaults, or another AttractiveExtent (--extent).");
        }
        else if (FitMethod.Of(options).SeedsAreClusters && model.Leaves.Length == 1 && summary.Rows > 1
            && search.First is { } first)
        {
            warnings.Add(string.Create(
                CultureInfo.InvariantCulture,
                $"The particles settled in one clump, so all rows are one cluster. Populations within about "
                + $"{first.Settling.Extent:G2} standard deviations of each other draw together. If you expect several, lower "
                + $"AttractiveExtent (--extent), to {first.Settling.Extent / 2:G2} or less, or use the defaults."));
        }

        return [.. warnings, .. IdleOptions.Warnings(options), .. IdleOptions.OfResolution(options, model.Cuts)];
    }
}

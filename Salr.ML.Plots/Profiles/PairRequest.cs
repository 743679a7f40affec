using Salr.ML.IO;
using Salr.ML.IO.Formats;

namespace Salr.ML.Plots.Profiles;

/// <summary>The features across and up a plot. They are the same only where the model has just one.</summary>
internal readonly record struct FeaturePair(int X, int Y);

/// <summary>The features that a caller named for a plot's axes, if any.</summary>
internal readonly record struct PairRequest(int? X, int? Y)
{
    public static PairRequest Of(SalrModel model, string? x, string? y) => new(Find(model, x), Find(model, y));

    private static int? Find(SalrModel model, string? name)
    {
        if (name is null)
        {
            return null;
        }

        ColumnInfo[] features = [.. model.FeatureNames.Select(feature => new ColumnInfo(feature, null))];
        return ColumnNames.Find(features, name) is [int found, ..]
            ? found
            : throw new ArgumentException($"The model has no feature '{name}'. {ColumnNames.Suggest(features, name)}");
    }
}

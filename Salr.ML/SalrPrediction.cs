namespace Salr.ML;

/// <summary>What a model says of one row. It also serves as the output type of an ML.NET prediction engine.</summary>
public sealed class SalrPrediction
{
    /// <summary>The row's cluster, from 1. It is 0 for a row with a missing or infinite feature.</summary>
    public uint PredictedLabel { get; set; }

    /// <summary>For each cluster, a squared distance that allows for its size and shape. The row's own is the lowest.</summary>
    public float[] Score { get; set; } = [];

    /// <summary>The probability of the label, given that the row belongs to one of the clusters.</summary>
    public float Confidence { get; set; }

    /// <summary>How far the row lies outside every cluster, in standard deviations of a normal tail. Over 4 is rare.</summary>
    public float OutlierScore { get; set; }
}

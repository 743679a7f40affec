using Microsoft.ML.Data;

namespace Salr.ML.IO.Formats;

/// <summary>What a file says of one of its columns.</summary>
/// <param name="Name">Is unique in its file.</param>
/// <param name="Type">Is null where the format has no types, so that the values must decide.</param>
internal sealed record ColumnInfo(string Name, DataViewType? Type)
{
    /// <summary>A second name: a marker's channel, or a measurement's name without its object's.</summary>
    public string? Alias { get; init; }

    /// <summary>Why the format advises against clustering on it, if it does.</summary>
    public string? LeftBecause { get; init; }

    /// <summary>The arcsinh cofactor that suits it, if it is a fluorescence or mass channel.</summary>
    public double? Cofactor { get; init; }

    public bool IsNumber => Type is NumberDataViewType;
}

using Microsoft.ML.Data;

namespace Salr.ML.IO.Formats;

/// <summary>What a file says of one of its columns.</summary>
/// <param name="Name">Is unique in its file.</param>
/// <param name="Type">Is null where the format has no types, so that the values must decide.</param>
internal sealed record ColumnInfo(string Name, DataViewType? Type)
{
    /// <summary>A value of <see cref="LeftBecause"/>: a channel that no stain seems to use.</summary>
    public const string NoMarker = "no marker name";

    /// <summary>A second name: a marker's channel, or a measurement's name without its object's.</summary>
    public string? Alias { get; init; }

    /// <summary>Why the format advises against clustering on it, if it does.</summary>
    public string? LeftBecause { get; init; }

    /// <summary>The arcsinh cofactor that suits it, if it is a fluorescence or mass channel.</summary>
    public double? Cofactor { get; init; }

    /// <summary>Whether it is one column of a matrix, such as an h5ad file's X, rather than a note beside that.</summary>
    public bool IsInMatrix { get; init; }

    public bool IsNumber => Type is NumberDataViewType;

    /// <summary>This column, with a type that also holds the values of its counterpart in another file.</summary>
    public ColumnInfo Merge(ColumnInfo other) =>
        Equals(Type, other.Type) ? this : this with { Type = IsNumber && other.IsNumber ? NumberDataViewType.Double : null };
}

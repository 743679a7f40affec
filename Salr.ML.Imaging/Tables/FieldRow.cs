using Microsoft.ML.Data;

namespace Salr.ML.Imaging.Tables;

/// <summary>A row of the table of fields. A figure that a field lacks is NaN.</summary>
internal sealed class FieldRow(NucleiFileResult file)
{
    [ColumnName("image")]
    public string Image { get; set; } = file.Path;

    [ColumnName("nuclei")]
    public int Nuclei { get; set; } = file.Count;

    [ColumnName("radius")]
    public float Radius { get; set; } = Rounded(file.Quality?.Radius);

    [ColumnName("focus")]
    public float Focus { get; set; } = Rounded(file.Quality?.Focus);

    [ColumnName("saturated")]
    public float Saturated { get; set; } = Rounded(file.Quality?.Saturated);

    [ColumnName("unexplained")]
    public float Unexplained { get; set; } = Rounded(file.Quality?.Unexplained);

    [ColumnName("warning")]
    public string Warning { get; set; } = file.Error ?? string.Join(' ', file.Warnings);

    private static float Rounded(double? figure) => (float)Math.Round(figure ?? double.NaN, 3);
}

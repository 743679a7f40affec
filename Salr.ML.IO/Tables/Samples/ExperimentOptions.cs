namespace Salr.ML.IO;

/// <summary>
/// How a table's rows fall into samples, and its samples into groups and batches. Each column named here is the sheet's or
/// the table's, or <c>file</c> for the file that a row came from. None of them is clustered on.
/// </summary>
public sealed record ExperimentOptions
{
    /// <summary>
    /// A table with a line for each sample, which it names in a column <c>file</c> (with or without folder and extension),
    /// <c>well</c>, or <see cref="SampleColumn"/>. Its other columns join the rows.
    /// </summary>
    public string? SampleSheet { get; init; }

    /// <summary>
    /// The column whose values are the samples, such as a well or a donor. Null takes the sheet's wells if it lists wells,
    /// and otherwise the files.
    /// </summary>
    public string? SampleColumn { get; init; }

    /// <summary>
    /// The column whose values are the batches. Each batch's gain and offset in each feature are removed before its rows
    /// are labelled.
    /// </summary>
    public string? BatchColumn { get; init; }

    /// <summary>The column whose values are the groups of samples to compare, such as a treatment or a dose.</summary>
    public string? GroupColumn { get; init; }

    /// <summary>The value of <see cref="GroupColumn"/> that the other groups are compared with.</summary>
    public string? Control { get; init; }

    internal void Validate()
    {
        if (Control is not null && GroupColumn is null)
        {
            throw new ArgumentException($"--control is '{Control}', but no --group names the column that holds it.");
        }
    }

    internal void RequireControl()
    {
        if (GroupColumn is null || Control is null)
        {
            throw new ArgumentException("A test of abundance needs --group COLUMN and --control VALUE, to say what to compare.");
        }
    }
}

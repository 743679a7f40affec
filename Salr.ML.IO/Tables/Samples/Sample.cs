using System.Globalization;

namespace Salr.ML.IO.Tables.Samples;

/// <summary>The unit of an experiment: a file, a data set, or the rows that share a value.</summary>
/// <param name="Name">Differs from the other samples' names.</param>
/// <param name="Group">Null if it has none.</param>
/// <param name="Batch">Null if there are no batches, or if it spans several.</param>
/// <param name="Plate">Null unless all its rows are known to share one.</param>
/// <param name="Well">As "B03". Null unless all its rows are known to share one.</param>
internal sealed record Sample(string Name, string? Group = null, string? Batch = null, string? Plate = null, string? Well = null)
{
    /// <summary>The groups, the control first. Doses and other numbers then rise, and words keep their order.</summary>
    public static string[] Groups(IEnumerable<Sample> samples, string? control) =>
        [.. samples.Select(sample => sample.Group).Prepend(control).OfType<string>().Distinct()
            .OrderBy(group => group != control)
            .ThenBy(group => double.TryParse(group, CultureInfo.InvariantCulture, out double dose) ? dose : double.MaxValue)];
}

namespace Salr.ML.Imaging.Batches;

internal static class FieldWarnings
{
    /// <summary>Tells each warning once, with its first field. A plate of like files would repeat it hundreds of times.</summary>
    public static IEnumerable<string> Group(IEnumerable<NucleiFileResult> fields) => fields
        .SelectMany(field => field.Warnings.Select(warning => (field.Path, Warning: warning)))
        .GroupBy(item => item.Warning, item => item.Path)
        .Select(alike => $"{alike.First()}{(alike.Count() > 1 ? $" and {alike.Count() - 1} more" : "")}: {alike.Key}");
}

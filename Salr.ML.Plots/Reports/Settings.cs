using System.Text.Json;
using System.Text.Json.Serialization;

namespace Salr.ML.Plots.Reports;

/// <summary>Lists an options record in full, so that a new option is reported without a change here.</summary>
internal static class Settings
{
    private static readonly JsonSerializerOptions s_json = new()
    {
        Converters = { new JsonStringEnumConverter() },
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static string All<T>(T options) =>
        Html.FoldedFacts(
            "Every option, by its name in the library", Flatten("", JsonSerializer.SerializeToElement(options, s_json)));

    private static IEnumerable<(string Name, string Value)> Flatten(string name, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => value.EnumerateObject().SelectMany(
            part => Flatten(name == "" ? part.Name : $"{name}.{part.Name}", part.Value)),
        JsonValueKind.Array => [(name, string.Join(", ", value.EnumerateArray()))],
        JsonValueKind.Null => [(name, "not set")],
        _ => [(name, value.ToString())],
    };
}

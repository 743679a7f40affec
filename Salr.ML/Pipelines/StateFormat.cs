using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Salr.ML.Pipelines;

/// <summary>The text in which a model is saved: three lines, holding its format version, a SHA-256 checksum, and JSON.</summary>
internal static class StateFormat
{
    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter() },
    };

    public static string Write<T>(T state, int version)
    {
        string json = JsonSerializer.Serialize(state, Json);
        return string.Create(CultureInfo.InvariantCulture, $"{version}\n{Checksum(json)}\n{json}");
    }

    /// <param name="text">What <see cref="Write"/> gave.</param>
    /// <param name="newestVersion">The newest format that the caller can read.</param>
    /// <param name="kind">What the state is, for messages, such as "clustering model".</param>
    public static T Read<T>(string text, int newestVersion, string kind)
    {
        string[] lines = text.Split('\n', 3);
        if (lines.Length < 3 || !int.TryParse(lines[0], CultureInfo.InvariantCulture, out int version) || version < 1)
        {
            throw Damaged(kind, "it has no format version");
        }

        if (version > newestVersion)
        {
            throw new InvalidDataException(
                $"The saved {kind} has format version {version}, and this Salr.ML reads up to {newestVersion}. Upgrade Salr.ML.");
        }

        if (lines[1] != Checksum(lines[2]))
        {
            throw Damaged(kind, "its checksum does not match");
        }

        try
        {
            return JsonSerializer.Deserialize<T>(lines[2], Json) ?? throw Damaged(kind, "it is empty");
        }
        catch (JsonException error)
        {
            throw Damaged(kind, error.Message);
        }
    }

    public static InvalidDataException Damaged(string kind, string reason) =>
        new($"The saved {kind} is damaged: {reason}. Copy the file again, or fit again.");

    private static string Checksum(string json) => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(json)));
}

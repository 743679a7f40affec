using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Salr.ML.Screens.Folders;

/// <summary>
/// The contents of <c>screen.json</c>: what the results beside it were made from, for people and for later releases.
/// </summary>
/// <param name="Format">The version of the folder's layout.</param>
/// <param name="Finished">Whether the results are there.</param>
/// <param name="Release">The version of Salr.ML.</param>
/// <param name="Inputs">The files and folders that were named.</param>
/// <param name="Files">The number of files that they hold.</param>
/// <param name="Shards">The number of shards.</param>
/// <param name="Key">A hash of the options and of every file's path, size and time.</param>
/// <param name="Options">All that decides the results.</param>
internal sealed record ScreenRecord(
    int Format, bool Finished, string Release, string[] Inputs, int Files, int Shards, string Key, object? Options)
{
    public const int CurrentFormat = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new JsonStringEnumConverter() },
    };

    /// <summary>Whether a record says that its results are there.</summary>
    /// <exception cref="InvalidDataException">It is no record of ours, or is of a newer format.</exception>
    public static bool IsFinished(string path)
    {
        Head? head;
        try
        {
            head = JsonSerializer.Deserialize<Head>(File.ReadAllText(path), Json);
        }
        catch (JsonException)
        {
            head = null;
        }

        return head?.Format switch
        {
            CurrentFormat => head.Finished,
            > CurrentFormat => throw new InvalidDataException(
                $"{path} has format version {head.Format}, and this Salr.ML reads up to {CurrentFormat}. Upgrade Salr.ML."),
            _ => throw new InvalidDataException($"{path} is damaged, or is not the record of a screen. Choose another --out."),
        };
    }

    public void Save(string path) => AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, this, Json));

    /// <summary>What every format has.</summary>
    private sealed record Head(int Format, bool Finished);
}

using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Salr.ML.Rows;

/// <summary>
/// Carries a record to another process without changing a bit of it: as JSON whose arrays of numbers are raw bytes, followed
/// by a SHA-256 checksum. It is for work in progress, which only the same release reads, and so has no format version.
/// </summary>
internal static class Packed
{
    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new RawArrays<double>(), new RawArrays<float>(), new RawArrays<long>(), new RawArrays<int>() },
    };

    public static void Write<T>(Stream stream, T record) => stream.Write(Serialize(stream, record));

    /// <summary>A number that differs, in practice, between any two records that do.</summary>
    public static string Digest<T>(T record) => Convert.ToHexStringLower(Serialize(Stream.Null, record).AsSpan(0, 8));

    /// <param name="stream">What <see cref="Write"/> wrote, and nothing after it.</param>
    /// <param name="name">What it is, for messages.</param>
    public static T Read<T>(Stream stream, string name)
    {
        using var copy = new MemoryStream(stream.CanSeek ? (int)Math.Min(stream.Length, Array.MaxLength) : 0);
        stream.CopyTo(copy);
        ReadOnlySpan<byte> bytes = copy.GetBuffer().AsSpan(0, (int)copy.Length);
        ReadOnlySpan<byte> json = bytes[..Math.Max(0, bytes.Length - SHA256.HashSizeInBytes)];
        if (!bytes[json.Length..].SequenceEqual(SHA256.HashData(json)))
        {
            throw new InvalidDataException($"{name} is damaged or cut short.");
        }

        try
        {
            return JsonSerializer.Deserialize<T>(json, Json) ?? throw new JsonException();
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            throw new InvalidDataException($"{name} holds something else, or is from another release.", error);
        }
    }

    /// <summary>Writes the JSON, and gives its checksum.</summary>
    private static byte[] Serialize<T>(Stream stream, T record)
    {
        using var hash = SHA256.Create();
        using (var hashing = new CryptoStream(stream, hash, CryptoStreamMode.Write, leaveOpen: true))
        {
            JsonSerializer.Serialize(hashing, record, Json);
        }

        return hash.Hash!;
    }

    private sealed class RawArrays<T> : JsonConverter<T[]>
        where T : unmanaged
    {
        public override T[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            MemoryMarshal.Cast<byte, T>(reader.GetBytesFromBase64()).ToArray();

        public override void Write(Utf8JsonWriter writer, T[] value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.AsSpan()));
    }
}

using System.Text;

namespace Salr.ML.Tests.Imaging.Files;

/// <summary>Writes small TIFFs byte by byte, as other programs do, with no help from the code under test.</summary>
internal sealed record TiffBuilder(int Width, int Height, string Description = "")
{
    public int Samples { get; init; } = 1;

    public bool IsPlanar { get; init; }

    /// <summary>Tags to add or replace, each a list of 16-bit numbers or the bytes of some fractions.</summary>
    public Dictionary<int, Array> Tags { get; init; } = [];

    /// <summary>Turns a strip's 16-bit values into its stored bytes.</summary>
    public Func<ushort[], byte[]> Encode { get; init; } = values => [.. values.SelectMany(BitConverter.GetBytes)];

    /// <summary>Whether only the first page has a directory.</summary>
    public bool ListsOnePage { get; init; }

    /// <summary>Writes pages whose values count up from a start, in the order in which they are stored.</summary>
    public string Write(string path, int pages, int start = 0)
    {
        using var file = new BinaryWriter(File.Create(path));
        file.Write([(byte)'I', (byte)'I', 42, 0, 0, 0, 0, 0]);
        int strips = IsPlanar ? Samples : 1;
        int perStrip = Width * Height * Samples / strips;
        var places = new List<(uint Offset, uint Length)>();
        for (int strip = 0; strip < pages * strips; strip++)
        {
            byte[] bytes = Encode([.. Enumerable.Range(start + (strip * perStrip), perStrip).Select(value => (ushort)value)]);
            places.Add(((uint)file.BaseStream.Position, (uint)bytes.Length));
            file.Write(bytes);
        }

        long link = 4;
        foreach (var page in places.Chunk(strips).Take(ListsOnePage ? 1 : pages))
        {
            link = WriteDirectory(file, link, TagsOf(page));
        }

        return path;
    }

    private static long WriteDirectory(BinaryWriter file, long link, SortedDictionary<int, Array> tags)
    {
        var entries = new List<byte>();
        foreach ((int tag, Array values) in tags)
        {
            var bytes = new byte[Math.Max(4, Buffer.ByteLength(values))];
            Buffer.BlockCopy(values, 0, bytes, 0, Buffer.ByteLength(values));
            int type = values switch { byte[] => 2, ushort[] => 3, uint[] => 4, _ => 5 };
            entries.AddRange([.. BitConverter.GetBytes(tag | (type << 16)), .. BitConverter.GetBytes(values.Length)]);
            entries.AddRange(bytes.Length > 4 ? BitConverter.GetBytes((int)file.BaseStream.Position) : bytes);
            file.Write(bytes);
        }

        int position = (int)file.BaseStream.Position;
        file.Write((ushort)tags.Count);
        file.Write([.. entries, 0, 0, 0, 0]);
        file.BaseStream.Position = link;
        file.Write(position);
        return file.Seek(0, SeekOrigin.End) - 4;
    }

    public static long[] Fractions(params (int Over, int Under)[] values) =>
        [.. values.Select(value => (uint)value.Over | ((long)value.Under << 32))];

    private SortedDictionary<int, Array> TagsOf((uint Offset, uint Length)[] strips)
    {
        var tags = new SortedDictionary<int, Array>
        {
            [256] = new[] { (ushort)Width },
            [257] = new[] { (ushort)Height },
            [258] = Enumerable.Repeat((ushort)16, Samples).ToArray(),
            [262] = new[] { (ushort)(Samples >= 3 ? 2 : 1) },
            [270] = Encoding.UTF8.GetBytes(Description + "\0"),
            [273] = strips.Select(strip => strip.Offset).ToArray(),
            [277] = new[] { (ushort)Samples },
            [278] = new[] { (ushort)Height },
            [279] = strips.Select(strip => strip.Length).ToArray(),
            [284] = new[] { (ushort)(IsPlanar ? 2 : 1) },
        };
        if (Samples == 4)
        {
            tags[338] = new ushort[] { 2 };
        }

        Tags.ToList().ForEach(tag => tags[tag.Key] = tag.Value);
        return tags;
    }
}

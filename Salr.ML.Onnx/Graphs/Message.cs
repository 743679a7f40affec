using Google.Protobuf;

namespace Salr.ML.Onnx.Graphs;

/// <summary>
/// A protocol buffer that is built field by field. ONNX needs so few that generated classes would not repay their size.
/// </summary>
internal sealed class Message
{
    private readonly List<Action<CodedOutputStream>> _fields = [];

    public Message Add(int field, long value) =>
        Add(field, WireFormat.WireType.Varint, output => output.WriteInt64(value));

    public Message Add(int field, string value) =>
        Add(field, WireFormat.WireType.LengthDelimited, output => output.WriteString(value));

    public Message Add(int field, byte[] value) =>
        Add(field, WireFormat.WireType.LengthDelimited, output => output.WriteBytes(UnsafeByteOperations.UnsafeWrap(value)));

    public Message Add(int field, Message value) => Add(field, value.ToBytes());

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        using (var output = new CodedOutputStream(bytes, leaveOpen: true))
        {
            _fields.ForEach(write => write(output));
        }

        return bytes.ToArray();
    }

    private Message Add(int field, WireFormat.WireType type, Action<CodedOutputStream> write)
    {
        _fields.Add(output => output.WriteTag(field, type));
        _fields.Add(write);
        return this;
    }
}

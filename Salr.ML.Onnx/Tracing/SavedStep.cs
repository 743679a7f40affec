using System.IO.Compression;
using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace Salr.ML.Onnx.Tracing;

/// <summary>
/// Reads what ML.NET's public API does not show of a step from the step's saved form, which is a list of integers and a table of
/// strings. Each kind starts with its number of outputs.
/// </summary>
internal sealed class SavedStep
{
    /// <summary>Where the header gives the places of the integers, of the strings' ends, and of their text.</summary>
    private const int IntegersField = 16, StringEndsField = 32, StringsField = 48;

    private const int VersionField = 72;
    private const string Entry = "TransformerChain/Transform_000/Model.key";

    private readonly byte[] _bytes;

    private SavedStep(ITransformer step, int version, int mostOutputs = 1)
    {
        using var file = new MemoryStream();
        new MLContext(0).Model.Save(new TransformerChain<ITransformer>(step), inputSchema: null, file);
        using var zip = new ZipArchive(file);
        ZipArchiveEntry own = zip.Entries.Single(entry => entry.FullName.Replace('\\', '/') == Entry);
        using Stream contents = own.Open();
        _bytes = new byte[own.Length];
        contents.ReadExactly(_bytes);
        if (Read(VersionField) != version || Integer(0) > mostOutputs)
        {
            throw new InvalidDataException(
                $"The model cannot be exported to ONNX: its {step.GetType().Name} is of a form that this Salr.ML does not know.");
        }
    }

    /// <summary>
    /// The columns that are joined, in order. After the output's name and their number, each has a name and an alias.
    /// </summary>
    public static string[] Inputs(ColumnConcatenatingTransformer step)
    {
        var saved = new SavedStep(step, version: 0x00010003);
        return [.. Enumerable.Range(0, saved.Integer(2)).Select(input => saved.Text(3 + (2 * input)))];
    }

    /// <summary>The columns that are made, in the order of the step's parameters. Each is followed by its source.</summary>
    public static string[] Outputs(NormalizingTransformer step)
    {
        var saved = new SavedStep(step, version: 0x00010002, mostOutputs: int.MaxValue);
        return [.. Enumerable.Range(0, saved.Integer(0)).Select(output => saved.Text(1 + (2 * output)))];
    }

    /// <summary>The number of inputs comes first, then their names, and then the text.</summary>
    public static Expression Expression(ExpressionTransformer step)
    {
        var saved = new SavedStep(step, version: 0x00010001);
        int inputs = saved.Integer(1);
        return new Expression(saved.Text(2 + inputs), [.. Enumerable.Range(2, inputs).Select(saved.Text)]);
    }

    private int Read(int offset) => BitConverter.ToInt32(_bytes, offset);

    private int Integer(int index) => Read(Read(IntegersField) + (index * sizeof(int)));

    private int StringEnd(int id) => id < 0 ? 0 : Read(Read(StringEndsField) + (id * sizeof(long)));

    /// <summary>The string whose number is one of the integers.</summary>
    private string Text(int index)
    {
        int start = StringEnd(Integer(index) - 1);
        return Encoding.Unicode.GetString(_bytes, Read(StringsField) + start, StringEnd(Integer(index)) - start);
    }
}

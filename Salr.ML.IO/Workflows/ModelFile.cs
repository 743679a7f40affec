using System.IO.Compression;
using Microsoft.ML;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Workflows;

/// <summary>
/// Opens a saved ML.NET model, having first checked it: ML.NET reads a damaged one without noticing, or fails in any way.
/// </summary>
internal static class ModelFile
{
    public static (ITransformer Transformer, DataViewSchema? Schema, SalrModel Model) Load(
        string path, CancellationToken cancellation) =>
        Read(path, (transformer, schema) => (transformer, schema, transformer.GetSalrModel()), cancellation);

    /// <summary>Opens a pipeline that need not hold a clustering model.</summary>
    public static (ITransformer Transformer, DataViewSchema? Schema) LoadAny(string path, CancellationToken cancellation) =>
        Read(path, (transformer, schema) => (transformer, schema), cancellation);

    private static T Read<T>(string path, Func<ITransformer, DataViewSchema?, T> take, CancellationToken cancellation)
    {
        using ByteSource source = ByteSource.Open(path, cancellation);
        try
        {
            Verify(source, cancellation);
            ITransformer transformer = new MLContext(0).Model.Load(source.OpenStream(), out DataViewSchema? schema);
            return take(transformer, schema);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new InvalidDataException($"{path} cannot be read as a SALR model. {error.GetBaseException().Message}", error);
        }
    }

    private static void Verify(ByteSource source, CancellationToken cancellation)
    {
        if (source.Head(2) is not [(byte)'P', (byte)'K'])
        {
            throw new InvalidDataException("It is not a zip file, as saved models are.");
        }

        using var zip = new ZipArchive(source.OpenStream(), ZipArchiveMode.Read);

        // Each step of a pipeline is an entry, and a wide panel has thousands.
        ZipCheck.Verify(zip, Limits.ModelBytes, mostEntries: int.MaxValue, cancellation);
    }
}

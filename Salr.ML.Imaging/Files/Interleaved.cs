using System.Numerics;

namespace Salr.ML.Imaging.Files;

/// <summary>Takes apart pixels whose channels lie side by side.</summary>
internal static class Interleaved
{
    public static Samples Channel<T>(ReadOnlySpan<T> pixels, int offset, int stride)
        where T : unmanaged, INumber<T>
    {
        var values = new T[pixels.Length / stride];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = pixels[(i * stride) + offset];
        }

        return new Samples<T>(values);
    }
}

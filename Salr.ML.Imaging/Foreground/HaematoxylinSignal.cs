using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;

namespace Salr.ML.Imaging.Foreground;

/// <summary>The haematoxylin of a colour image, by Ruifrok and Johnston's unmixing of optical densities.</summary>
internal sealed class HaematoxylinSignal : NuclearSignal
{
    // Light added to each colour, as a share of white. It bounds the density of black, where a count or two is all noise.
    private const float Veil = 0.06f;

    private static readonly Vector3 Haematoxylin = Vector3.Normalize(new Vector3(0.65f, 0.70f, 0.29f));
    private static readonly Vector3 Eosin = Vector3.Normalize(new Vector3(0.07f, 0.99f, 0.11f));

    private readonly IReadOnlyList<Samples> _colours;
    private readonly float _white;
    private readonly Vector3 _weights;

    public HaematoxylinSignal(MicroscopeImage image)
        : base(image.Extent)
    {
        _colours = image.Channels;
        _white = Math.Max(float.Epsilon, (float)_colours.Max(colour => colour.Maximum()));

        // The row of the inverse stain matrix that gives haematoxylin: blind to eosin and to the stains' cross product.
        Vector3 row = Vector3.Cross(Eosin, Vector3.Cross(Haematoxylin, Eosin));
        _weights = row / Vector3.Dot(row, Haematoxylin);
    }

    public override Stain Stain => Stain.HaematoxylinEosin;

    public override void ReadRow(int start, Span<float> values)
    {
        float[] rented = ArrayPool<float>.Shared.Rent(values.Length);
        Span<float> light = rented.AsSpan(0, values.Length);
        values.Clear();
        for (int colour = 0; colour < 3; colour++)
        {
            _colours[colour].CopyTo(start, light);
            TensorPrimitives.MaxNumber(light, 0, light);
            TensorPrimitives.Divide(light, _white * (1 + Veil), light);
            TensorPrimitives.Add(light, Veil / (1 + Veil), light);
            TensorPrimitives.Log(light, light);
            TensorPrimitives.MultiplyAdd(light, -_weights[colour], values, values);
        }

        ArrayPool<float>.Shared.Return(rented);
    }
}

using Salr.ML.Imaging;
using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Synthetic;

namespace Salr.ML.Benchmarks.Images.Training;

/// <summary>The answers that a field's labels call for, on the field's own grid.</summary>
internal sealed class TrueReading
{
    /// <summary>Pixels near a contact are few, and decide the count, so they weigh this much more.</summary>
    private const float ContactWeight = 3;

    public TrueReading(DrawnField field, double radius)
    {
        Extent extent = field.Light.Extent;
        (Inside, Depth) = (new Plane(extent), new Plane(extent));
        var contacts = new Plane(extent);
        int[] labels = field.Labels;
        Array.Fill(Depth.Values, float.MaxValue);
        Sweep(labels, contacts, direction: 1);
        Sweep(labels, contacts, direction: -1);

        var deepest = new float[field.Count + 1];
        for (int i = 0; i < labels.Length; i++)
        {
            deepest[labels[i]] = Math.Max(deepest[labels[i]], Depth.Values[i]);
        }

        Weights = Morphology.Dilate(contacts, (int)Math.Ceiling(0.25 * radius));
        for (int i = 0; i < labels.Length; i++)
        {
            Inside.Values[i] = labels[i] == 0 ? 0 : 1;
            Depth.Values[i] = labels[i] == 0 ? 0 : Depth.Values[i] / deepest[labels[i]];
            Weights.Values[i] = 1 + (ContactWeight * Weights.Values[i]);
        }
    }

    public Plane Inside { get; }

    /// <summary>The distance to the nucleus's own outline, as a share of its greatest.</summary>
    public Plane Depth { get; }

    public Plane Weights { get; }

    /// <summary>One of the two passes of a chamfer distance transform, which here stops at every change of label.</summary>
    private void Sweep(int[] labels, Plane contacts, int direction)
    {
        (int width, int height, _) = Depth.Extent;
        float[] depth = Depth.Values;
        (int X, int Y, float Length)[] behind = [(-1, 0, 1), (-1, -1, MathF.Sqrt(2)), (0, -1, 1), (1, -1, MathF.Sqrt(2))];
        for (int n = 0; n < labels.Length; n++)
        {
            int i = direction > 0 ? n : labels.Length - 1 - n;
            for (int k = 0; labels[i] != 0 && k < behind.Length; k++)
            {
                (int x, int y) = ((i % width) + (direction * behind[k].X), (i / width) + (direction * behind[k].Y));
                if (x >= 0 && x < width && y >= 0 && y < height)
                {
                    int other = labels[(y * width) + x];
                    depth[i] = Math.Min(depth[i], behind[k].Length + (other == labels[i] ? depth[(y * width) + x] : -0.5f));
                    contacts.Values[i] = other != labels[i] && other != 0 ? 1 : contacts.Values[i];
                }
            }
        }
    }
}

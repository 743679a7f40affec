using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>
/// The one value a pixel in which nuclei are bright. It is worked out a window at a time, and never for the whole image.
/// </summary>
internal abstract class NuclearSignal(Extent extent)
{
    public Extent Extent { get; } = extent;

    public virtual Stain Stain => Stain.Fluorescence;

    public Plane Read(Crop window)
    {
        var plane = new Plane(window.Extent);
        for (int row = 0; row < window.Extent.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, window.Extent.Height);
            ReadRow(Extent.IndexOf(window.X, window.Y + y, window.Z + z), plane.Row(row));
        }

        return plane;
    }

    public abstract void ReadRow(int start, Span<float> values);
}

/// <summary>A fluorescence channel as it is, with 0 for values that are not numbers.</summary>
internal sealed class ChannelSignal(Samples channel, Extent extent) : NuclearSignal(extent)
{
    public override void ReadRow(int start, Span<float> values)
    {
        channel.CopyTo(start, values);
        if (!channel.AreWhole && !TensorPrimitives.IsFiniteAll<float>(values))
        {
            foreach (ref float value in values)
            {
                value = float.IsFinite(value) ? value : 0;
            }
        }
    }
}

/// <summary>Another signal upside down, for nuclei that are darker than their ground.</summary>
internal sealed class InvertedSignal(NuclearSignal upright) : NuclearSignal(upright.Extent)
{
    public override void ReadRow(int start, Span<float> values)
    {
        upright.ReadRow(start, values);
        TensorPrimitives.Negate(values, values);
    }
}

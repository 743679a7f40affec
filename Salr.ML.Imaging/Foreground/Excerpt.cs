using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Foreground.Network;

namespace Salr.ML.Imaging.Foreground;

/// <summary>A 2-D part of an image, free of hot pixels. A field of ordinary size is its own only excerpt.</summary>
internal sealed class Excerpt
{
    private const int Side = 1536;
    private const int Most = 3;
    private const int MostSlices = 16;

    // The map of the stain is this many times coarser than the pixels.
    private const int MapStep = 4;

    private readonly Plane _stain;

    private Excerpt(NuclearSignal signal, Crop place)
    {
        Place = place;
        Pixels = Morphology.Despeckle(signal.Read(place));

        // Under the root, a few bright objects count for less than many dim ones.
        _stain = NucleusNetwork.Heights(new Resampling(MapStep, MapStep).Apply(Pixels));
        foreach (ref float height in _stain.Values.AsSpan())
        {
            height = MathF.Sqrt(height);
        }
    }

    /// <summary>Where it lies in the image.</summary>
    public Crop Place { get; }

    public Plane Pixels { get; }

    /// <summary>The few parts of an image in which most goes on.</summary>
    public static Excerpt[] Busiest(NuclearSignal signal, Workers workers)
    {
        Extent extent = signal.Extent;
        int slices = Math.Min(extent.Depth, MostSlices);
        Crop[] places =
        [
            .. from slice in Enumerable.Range(0, slices)
            from tile in Tile.Cover(extent with { Depth = 1 }, Side, margin: 0)
            select tile.Core with { Z = (int)((slice + 0.5) * extent.Depth / slices) },
        ];
        places = places.Length <= Most ? places : [.. places.OrderByDescending(place => Activity(signal, place)).Take(Most)];
        return workers.Map(places.Length, i => new Excerpt(signal, places[i]));
    }

    /// <summary>How much stain there is in a part of it, for comparing parts.</summary>
    public float StainIn(Crop part)
    {
        int left = Math.Min(part.X / MapStep, _stain.Extent.Width - 1);
        int width = Math.Clamp(part.Extent.Width / MapStep, 1, _stain.Extent.Width - left);
        float sum = 0;
        for (int y = part.Y; y < part.Y + part.Extent.Height; y += MapStep)
        {
            foreach (float stain in _stain.Row(y / MapStep, 0).Slice(left, width))
            {
                sum += stain;
            }
        }

        return sum;
    }

    /// <summary>The third standardised moment of its pixels; NaN if they are all alike.</summary>
    public double Skewness()
    {
        var deviations = new float[Pixels.Values.Length];
        TensorPrimitives.Subtract(Pixels.Values, TensorPrimitives.Average<float>(Pixels.Values), deviations);
        TensorPrimitives.Divide(deviations, TensorPrimitives.StdDev<float>(deviations), deviations);
        return deviations.Average(value => (double)value * value * value);
    }

    /// <summary>A part of it, on a grid whose steps are so many pixels.</summary>
    public Plane Shrunk(Crop part, double step)
    {
        Plane pixels = part.Extent == Pixels.Extent ? Pixels : new Plane(part.Extent);
        for (int y = 0; pixels != Pixels && y < part.Extent.Height; y++)
        {
            Pixels.Row(part.Y + y).Slice(part.X, part.Extent.Width).CopyTo(pixels.Row(y));
        }

        return new Resampling(step, step).Apply(pixels);
    }

    /// <summary>
    /// The median deviation along some rows, which one bright object cannot raise; then the mean, for a sparse image.
    /// </summary>
    private static (float, float) Activity(NuclearSignal signal, Crop place)
    {
        const int Rows = 31;
        var row = new float[place.Extent.Width];
        var deviations = new float[Rows];
        for (int i = 0; i < Rows; i++)
        {
            signal.ReadRow(signal.Extent.IndexOf(place.X, place.Y + (i * place.Extent.Height / Rows), place.Z), row);
            deviations[i] = TensorPrimitives.StdDev<float>(row);
        }

        Array.Sort(deviations);
        return (deviations[Rows / 2], deviations.Average());
    }
}

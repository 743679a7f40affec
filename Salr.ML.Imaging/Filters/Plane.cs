namespace Salr.ML.Imaging.Filters;

/// <summary>A 2-D or 3-D array of floats, on which the filters work.</summary>
internal sealed class Plane(Extent extent)
{
    public Extent Extent { get; } = extent;

    public float[] Values { get; } = Scratch.Rent<float>(extent.Count);

    /// <summary>A row, counted through all slices.</summary>
    public Span<float> Row(int row) => Values.AsSpan(row * Extent.Width, Extent.Width);

    /// <summary>A row of a slice. Past the edge it is the nearest row.</summary>
    public Span<float> Row(int y, int z) =>
        Row((Math.Clamp(z, 0, Extent.Depth - 1) * Extent.Height) + Math.Clamp(y, 0, Extent.Height - 1));

    /// <summary>1 where the value is above a level, and 0 elsewhere.</summary>
    public int[] Above(float level)
    {
        int[] marks = Scratch.Rent<int>(Values.Length);
        for (int i = 0; i < marks.Length; i++)
        {
            marks[i] = Values[i] > level ? 1 : 0;
        }

        return marks;
    }

    /// <summary>Copies a row into the middle of a longer one, and repeats its end values to either side.</summary>
    public static void Pad(ReadOnlySpan<float> row, Span<float> padded)
    {
        int margin = (padded.Length - row.Length) / 2;
        padded[..margin].Fill(row[0]);
        row.CopyTo(padded[margin..]);
        padded[(margin + row.Length)..].Fill(row[^1]);
    }
}

using System.Numerics;

namespace Salr.ML.Imaging.Filters;

/// <summary>
/// A second grid over an image, whose steps are so many of the image's voxels. Moving to a coarser grid averages, and
/// moving to a finer one interpolates linearly. The two grids share their first corner.
/// </summary>
internal readonly record struct Resampling(double X, double Y, double Z = 1)
{
    /// <summary>The size of the grid that covers an image.</summary>
    public Extent Cover(Extent image) => new(Steps(image.Width, X), Steps(image.Height, Y), Steps(image.Depth, Z));

    /// <summary>From the image to the grid.</summary>
    public Plane Apply(Plane image) => Resample(image, Cover(image.Extent), X, Y, Z);

    /// <summary>From the grid back to an image of the given size.</summary>
    public Plane Restore(Plane grid, Extent image) => Resample(grid, image, 1 / X, 1 / Y, 1 / Z);

    private static int Steps(int length, double step) => Math.Max(1, (int)Math.Round(length / step));

    // The pass along rows is the slowest, so it runs where the rows are fewest.
    private static Plane Resample(Plane source, Extent target, double stepX, double stepY, double stepZ) =>
        target.Rows <= source.Extent.Rows
            ? Across(Down(Through(source, target.Depth, stepZ), target.Height, stepY), target.Width, stepX)
            : Through(Down(Across(source, target.Width, stepX), target.Height, stepY), target.Depth, stepZ);

    private static Plane Across(Plane source, int width, double step)
    {
        if (step == 1 && width == source.Extent.Width)
        {
            return source;
        }

        (int[] sources, float[] weights, int count) = Taps(source.Extent.Width, width, step);
        var result = new Plane(source.Extent with { Width = width });
        var columns = new Vector4[source.Extent.Width];

        // Four rows at a time share the taps. Past the last row, it is done again.
        for (int row = 0, last = result.Extent.Rows - 1; row <= last; row += 4)
        {
            (int b, int c, int d) = (Math.Min(row + 1, last), Math.Min(row + 2, last), Math.Min(row + 3, last));
            Interleave(source.Row(row), source.Row(b), source.Row(c), source.Row(d), columns);
            Span<float> first = result.Row(row), second = result.Row(b), third = result.Row(c), fourth = result.Row(d);
            for (int x = 0, tap = 0; x < first.Length; x++)
            {
                Vector4 sum = default;
                for (int end = tap + count; tap < end; tap++)
                {
                    sum += weights[tap] * columns[sources[tap]];
                }

                (first[x], second[x], third[x], fourth[x]) = (sum.X, sum.Y, sum.Z, sum.W);
            }
        }

        return result;
    }

    private static void Interleave(Span<float> a, Span<float> b, Span<float> c, Span<float> d, Vector4[] columns)
    {
        for (int x = 0; x < columns.Length; x++)
        {
            columns[x] = new Vector4(a[x], b[x], c[x], d[x]);
        }
    }

    private static Plane Down(Plane source, int height, double step) =>
        Mix(source, source.Extent with { Height = height }, (source.Extent.Height, height), source.Extent.Width, step);

    private static Plane Through(Plane source, int depth, double step) =>
        Mix(source, source.Extent with { Depth = depth }, (source.Extent.Depth, depth), source.Extent.SliceCount, step);

    /// <summary>Resamples along an axis whose every place is a run of values: a row, or a slice.</summary>
    private static Plane Mix(Plane source, Extent target, (int From, int To) length, int run, double step)
    {
        if (step == 1 && length.From == length.To)
        {
            return source;
        }

        (int[] sources, float[] weights, int count) = Taps(length.From, length.To, step);
        var result = new Plane(target);
        for (int index = 0; index < target.Count / run; index++)
        {
            (int block, int place) = Math.DivRem(index, length.To);
            Span<float> sum = result.Values.AsSpan(index * run, run);
            for (int tap = place * count; tap < (place + 1) * count; tap++)
            {
                ReadOnlySpan<float> from = source.Values.AsSpan(((block * length.From) + sources[tap]) * run, run);
                Lanewise.AddMultiple(sum, from, weights[tap], sum);
            }
        }

        return result;
    }

    /// <summary>For each new place, the old ones that a box around it overlaps. A box one wide interpolates linearly.</summary>
    private static (int[] Sources, float[] Weights, int Count) Taps(int oldLength, int newLength, double step)
    {
        double width = Math.Max(1, step);
        int count = double.IsInteger(step) ? (int)step : (int)Math.Ceiling(width) + 1;
        var sources = new int[newLength * count];
        var weights = new float[newLength * count];
        for (int tap = 0; tap < sources.Length; tap++)
        {
            double start = (((tap / count) + 0.5) * step) - (width / 2);
            int old = (int)Math.Floor(start) + (tap % count);
            sources[tap] = Math.Clamp(old, 0, oldLength - 1);
            weights[tap] = (float)(Math.Max(0, Math.Min(old + 1, start + width) - Math.Max(old, start)) / width);
        }

        return (sources, weights, count);
    }
}

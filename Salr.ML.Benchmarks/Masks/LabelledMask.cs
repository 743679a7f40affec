using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Masks;

/// <summary>True labels, whose union is the mask to split.</summary>
internal sealed record LabelledMask(string Name, int[] Labels, MaskGrid Grid)
{
    public byte[] Mask { get; } = Array.ConvertAll(Labels, label => (byte)(label != 0 ? 1 : 0));

    public static LabelledMask[] LoadFolder(string folder) =>
        [.. Directory.GetFiles(Measure.DataPath($"nuclei/{folder}"), "*.labels.tif")
            .Order(StringComparer.Ordinal)
            .Select(Load)];

    /// <summary>The labels as marked centres.</summary>
    public MarkedMask Marked()
    {
        IEnumerable<NucleusCenter> centers = Enumerable.Range(0, Labels.Length)
            .Where(pixel => Labels[pixel] != 0)
            .GroupBy(pixel => Labels[pixel])
            .Select(pixels => new NucleusCenter(
                pixels.Average(pixel => pixel % Grid.Width),
                pixels.Average(pixel => pixel / Grid.Width % Grid.Height),
                pixels.Average(pixel => pixel / Grid.Width / Grid.Height)));
        return new MarkedMask(Name, Mask, Grid, [.. centers]);
    }

    /// <summary>How many objects hold one true nucleus, and how many of those were cut.</summary>
    public (int Lone, int Cut) LoneNuclei(int[] found)
    {
        MaskObject[] lone = Array.FindAll(ConnectedComponents.Objects(Mask, Grid), item => IsUniform(item, Labels));
        return (lone.Length, lone.Count(item => !IsUniform(item, found)));
    }

    private static LabelledMask Load(string path)
    {
        MicroscopeImage image = MicroscopeImage.Load(path);
        string name = Path.GetFileName(path).Split('.')[0];

        // The confocal stack's voxel size is given with the data set, and not in its file.
        double depthOverWidth = name.StartsWith("gonuclear", StringComparison.Ordinal) ? 0.2837 / 0.1268 : 1;
        var grid = new MaskGrid(image.Width, image.Height, image.Depth, SpacingZ: depthOverWidth);
        return new LabelledMask(name, Array.ConvertAll(image.GetPixels(), value => (int)value), grid);
    }

    private bool IsUniform(MaskObject item, int[] labels)
    {
        int first = labels[Grid.IndexOf(item.Runs[0])];
        foreach (PixelRun run in item.Runs)
        {
            if (labels.AsSpan(Grid.IndexOf(run), run.Length).ContainsAnyExcept(first))
            {
                return false;
            }
        }

        return true;
    }
}

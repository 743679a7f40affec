namespace Salr.ML.Imaging.Measuring;

/// <summary>The perimeter as scikit-image takes it: a sum over border pixels, each weighed by how its neighbours lie.</summary>
internal static class Perimeter
{
    public static double Of(MaskObject region)
    {
        int width = region.MaxX - region.MinX + 3;
        var inside = new bool[width * (region.MaxY - region.MinY + 3)];
        int StartOf(PixelRun run) => ((run.Y - region.MinY + 1) * width) + run.X - region.MinX + 1;
        foreach (PixelRun run in region.Runs)
        {
            inside.AsSpan(StartOf(run), run.Length).Fill(true);
        }

        var isBorder = new byte[inside.Length];
        var border = new List<int>();
        foreach (PixelRun run in region.Runs)
        {
            for (int i = StartOf(run), end = i + run.Length; i < end; i++)
            {
                if (!(inside[i - 1] && inside[i + 1] && inside[i - width] && inside[i + width]))
                {
                    isBorder[i] = 1;
                    border.Add(i);
                }
            }
        }

        return border.Sum(i => Length(
            isBorder[i - 1] + isBorder[i + 1] + isBorder[i - width] + isBorder[i + width],
            isBorder[i - width - 1] + isBorder[i - width + 1] + isBorder[i + width - 1] + isBorder[i + width + 1]));
    }

    /// <summary>A border pixel's share of the outline, from how many border pixels lie at its sides and at its corners.</summary>
    private static double Length(int sides, int corners) => (sides, corners) switch
    {
        (2 or 3, <= 2) => 1,
        (0, 2) or (1, 3) => Math.Sqrt(2),
        (1, 1 or 2) => (1 + Math.Sqrt(2)) / 2,
        _ => 0,
    };
}

using Salr.ML.Imaging;

namespace Salr.ML.Tests.Imaging.Splitting;

/// <summary>A mask drawn from simple shapes. Places and sizes are in pixel widths along every axis.</summary>
internal sealed class Scene(MaskGrid grid)
{
    public Scene(int width, int height)
        : this(new MaskGrid(width, height))
    {
    }

    public MaskGrid Grid => grid;

    public byte[] Mask { get; } = new byte[grid.Length];

    /// <summary>Discs on a hexagonal lattice, which just overlap and leave a gap between every three.</summary>
    public static Scene Sheet(int columns, int rows, double radius)
    {
        double pitch = (2 * radius) - 0.5;
        var scene = new Scene((int)((columns + 2) * pitch), (int)((rows + 2) * pitch * 0.866));
        for (int i = 0; i < columns * rows; i++)
        {
            scene.Ball(((i % columns) + 1 + (i / columns % 2 / 2.0)) * pitch, ((i / columns) + 1) * pitch * 0.866, radius);
        }

        return scene;
    }

    public Scene Ball(double x, double y, double radius, double z = 0, byte value = 255) =>
        Draw(x, y, z, radius, (dx, dy, dz) => (dx * dx) + (dy * dy) + (dz * dz) <= radius * radius, value);

    /// <summary>An ellipse whose outline wavers by about <paramref name="roughness"/> of its width.</summary>
    public Scene Ellipse(double x, double y, double major, double minor, double angle, double roughness = 0, int seed = 0)
    {
        var random = new SeededRandom(seed);
        double[] phases = [.. Enumerable.Range(0, 6).Select(_ => Math.Tau * random.NextDouble())];
        return Draw(x, y, 0, 1.5 * major, (dx, dy, _) =>
        {
            double u = ((dx * Math.Cos(angle)) + (dy * Math.Sin(angle))) / major;
            double v = ((dy * Math.Cos(angle)) - (dx * Math.Sin(angle))) / minor;
            double waves = phases.Select((phase, i) => Math.Sin(((9 + (4 * i)) * Math.Atan2(v, u)) + phase)).Sum();
            return Math.Sqrt((u * u) + (v * v)) <= 1 + (roughness * waves / Math.Sqrt(3));
        }, 255);
    }

    public SplitResult Split(SplittingOptions options = null, double? radius = null, int? threads = null) =>
        MaskSplitter.Split(new SplitRequest(Mask, grid) { Options = options ?? new(), Radius = radius, Threads = threads });

    /// <summary>Checks what must hold of any result: the labels cover the mask, and each is one piece.</summary>
    public void AssertSound(SplitResult result)
    {
        Assert.IsTrue(
            Mask.Select(value => value != 0).SequenceEqual(result.Labels.Select(label => label != 0)),
            "Labels must cover the mask.");
        var seen = new bool[Mask.Length];
        var labels = new List<int>();
        for (int pixel = 0; pixel < Mask.Length; pixel++)
        {
            if (Mask[pixel] != 0 && !seen[pixel])
            {
                labels.Add(result.Labels[pixel]);
                Flood(result.Labels, pixel, seen);
            }
        }

        CollectionAssert.AreEqual(
            Enumerable.Range(1, result.Nuclei.Length).ToArray(), labels.Order().ToArray(), "One piece for each label.");
        Assert.IsTrue(result.Nuclei.All(nucleus => double.IsFinite(nucleus.X + nucleus.Y + nucleus.Z)));
    }

    private void Flood(int[] labels, int start, bool[] seen)
    {
        var front = new Stack<int>([start]);
        while (front.TryPop(out int pixel))
        {
            (int x, int y, int z) = (pixel % grid.Width, pixel / grid.Width % grid.Height, pixel / grid.Width / grid.Height);
            for (int step = 0; step < 27; step++)
            {
                (int nx, int ny, int nz) = (x + (step % 3) - 1, y + (step / 3 % 3) - 1, z + (step / 9) - 1);
                int next = grid.IndexOf(nx, ny, nz);
                if ((uint)nx < grid.Width && (uint)ny < grid.Height && (uint)nz < grid.Depth && !seen[next]
                    && labels[next] == labels[start])
                {
                    seen[next] = true;
                    front.Push(next);
                }
            }
        }
    }

    private Scene Draw(double x, double y, double z, double reach, Func<double, double, double, bool> inside, byte value)
    {
        for (int plane = 0; plane < grid.Depth; plane++)
        {
            for (int row = (int)Math.Max(0, y - reach); row <= Math.Min(grid.Height - 1, y + reach); row++)
            {
                for (int column = (int)Math.Max(0, x - reach); column <= Math.Min(grid.Width - 1, x + reach); column++)
                {
                    if (inside(column - x, row - y, (plane * grid.AspectZ) - z))
                    {
                        Mask[grid.IndexOf(column, row, plane)] = value;
                    }
                }
            }
        }

        return this;
    }
}

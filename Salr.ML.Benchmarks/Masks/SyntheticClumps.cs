using System.Numerics;
using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Masks;

/// <summary>
/// Seeded scenes of what the paper's masks lack: lone nuclei, bent and rough ones, small ones, ones cut by the image's edge,
/// and stacks.
/// </summary>
internal sealed class SyntheticClumps(MaskGrid grid, double radius, double roughness, long seed)
{
    /// <summary>The median height, in radii, of the long waves that make lobes.</summary>
    private const float Lumpiness = 0.05f;

    /// <summary>The share of nuclei with one dent, as a bean has.</summary>
    private const double DentedShare = 0.15;

    private readonly SeededRandom _random = new(seed);
    private readonly List<Blob> _blobs = [];

    /// <summary>The standard deviation of the logarithm of the radius.</summary>
    public double SizeSpread { get; init; } = 0.15;

    /// <summary>Draws groups of touching nuclei; each further member is added with the given chance.</summary>
    public LabelledMask Draw(int groups, double growth)
    {
        for (int group = 0; group < groups; group++)
        {
            int first = _blobs.Count;
            Vector3 place =
                new Vector3(Uniform(0, grid.Width), Uniform(0, grid.Height), Uniform(0, grid.Depth - 1)) * grid.Aspect;
            TryAdd(NewBlob() with { Center = place }, closest: 1);
            while (_blobs.Count > first && _random.NextDouble() < growth)
            {
                Blob anchor = _blobs[first + _random.Next(_blobs.Count - first)];
                Blob blob = NewBlob();
                Vector3 direction = Direction();
                float distance = (anchor.Reach(direction) + blob.Reach(direction)) * Uniform(0.72, 1);
                TryAdd(blob with { Center = anchor.Center + (direction * distance) }, closest: 0.7f);
            }
        }

        var labels = new int[grid.Length];
        var levels = new float[grid.Length];
        Array.Fill(levels, 1);
        for (int i = 0; i < _blobs.Count; i++)
        {
            Paint(_blobs[i], i + 1, labels, levels);
        }

        return new LabelledMask($"synthetic {seed}", labels, grid);
    }

    private float Uniform(double low, double high) => (float)(low + ((high - low) * _random.NextDouble()));

    private Vector3 Direction() => Vector3.Normalize(
        new Vector3(
            (float)_random.NextGaussian(), (float)_random.NextGaussian(), grid.Depth > 1 ? (float)_random.NextGaussian() : 0));

    private Blob NewBlob()
    {
        float size = (float)(radius * Math.Exp(SizeSpread * _random.NextGaussian()));
        float stretch = MathF.Sqrt(Math.Min(3.2f, MathF.Exp(0.1f + Math.Abs(0.42f * (float)_random.NextGaussian()))));
        Quaternion turn = Quaternion.CreateFromAxisAngle(grid.Depth > 1 ? Direction() : Vector3.UnitZ, Uniform(0, Math.Tau));
        float lumpiness = Math.Min(0.13f, Lumpiness * MathF.Exp(0.7f * (float)_random.NextGaussian()));
        Wave[] waves =
        [
            .. Enumerable.Range(0, 4).Select(_ => new Wave(Direction() * Uniform(2, 5), Uniform(0, Math.Tau), lumpiness)),
            .. Enumerable.Range(0, 6)
                .Select(_ => new Wave(Direction() * Uniform(6, 20), Uniform(0, Math.Tau), (float)(roughness + (0.1 / radius)))),
        ];
        Vector3 dent = _random.NextDouble() < DentedShare ? Direction() * Uniform(0.15, 0.6) : Vector3.Zero;
        return new Blob(
            default, new Vector3(size * stretch, size / stretch, size), turn, 0.15f * (float)_random.NextGaussian(), dent, waves);
    }

    private void TryAdd(Blob blob, float closest)
    {
        bool Clear(Blob other)
        {
            Vector3 gap = other.Center - blob.Center;
            return gap.Length() >= closest * (blob.Reach(Vector3.Normalize(gap)) + other.Reach(Vector3.Normalize(gap)));
        }

        Vector3 corner = new Vector3(grid.Width, grid.Height, grid.Depth) * grid.Aspect;
        var beyond = new Vector3((float)radius / 2);
        if (Vector3.Clamp(blob.Center, -beyond, corner + beyond) == blob.Center && _blobs.TrueForAll(Clear))
        {
            _blobs.Add(blob);
        }
    }

    private void Paint(Blob blob, int label, int[] labels, float[] levels)
    {
        Vector3 at = blob.Center / grid.Aspect;
        Window box = new Window((int)at.X, (int)at.Y, (int)at.Z, (int)at.X, (int)at.Y, (int)at.Z).Grown(1.4 * blob.Axes.X, grid);
        for (int z = box.MinZ; z <= box.MaxZ; z++)
        {
            for (int y = box.MinY; y <= box.MaxY; y++)
            {
                for (int x = box.MinX; x <= box.MaxX; x++)
                {
                    float level = blob.Level(new Vector3(x, y, z) * grid.Aspect);
                    int pixel = grid.IndexOf(x, y, z);
                    if (level < levels[pixel])
                    {
                        (labels[pixel], levels[pixel]) = (label, level);
                    }
                }
            }
        }
    }

    private readonly record struct Wave(Vector3 Frequency, float Phase, float Height);

    /// <summary>An ellipsoid that is bent along its long axis and has waves on its outline.</summary>
    private sealed record Blob(Vector3 Center, Vector3 Axes, Quaternion Turn, float Bend, Vector3 Dent, Wave[] Waves)
    {
        public float Reach(Vector3 direction) => 1 / (Vector3.Transform(direction, Turn) / Axes).Length();

        /// <summary>Under 1 inside.</summary>
        public float Level(Vector3 point)
        {
            Vector3 unit = Vector3.Transform(point - Center, Turn) / Axes;
            unit.Y += Bend * Axes.X / Axes.Y * ((unit.X * unit.X) - 0.25f);
            float length = unit.Length();
            if (length is < 0.3f or > 1.5f)
            {
                return length;
            }

            Vector3 direction = unit / length;
            float dent = Dent == Vector3.Zero
                ? 0
                : Dent.Length() * MathF.Exp(-4 * Vector3.Distance(direction, Vector3.Normalize(Dent)));
            return length / (1 - dent + Waves.Sum(
                wave => wave.Height * MathF.Sin(Vector3.Dot(wave.Frequency, direction) + wave.Phase)));
        }
    }
}

using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;
using Vector2 = System.Numerics.Vector2;

namespace Salr.ML.Imaging.Synthetic;

/// <summary>Adds the light of all that is stained and is no nucleus.</summary>
internal sealed class Clutter(SyntheticNucleiOptions options, Plane light)
{
    private readonly Extent _extent = light.Extent;
    private readonly double _radius = options.Radius;

    private double RoomForNuclei => _extent.Count / (Math.PI * _radius * _radius);

    public void AddCytoplasm(DrawnNucleus[] nuclei, int[] labels, SeededRandom random)
    {
        if (options.Cytoplasm == 0)
        {
            return;
        }

        var cells = new Plane(_extent);
        (double size, double spindle, float flatness) =
            (random.Between(1.4, 2.8), random.Factor(1, 4), (float)random.Factor(1, 8));
        foreach (Blob nucleus in nuclei.Select(nucleus => nucleus.Outline))
        {
            double aspect = nucleus.Aspect * random.Factor(1, spindle);
            double radius = nucleus.Radius * size * random.Factor(0.85, 1.2);
            var cell = new Blob(nucleus.PointInside(random, 0.6 * (size - 1)), radius, aspect, nucleus.Angle)
            {
                Waves = Blob.RandomWaves(random, 0.08),
            };
            float height = (float)(options.Cytoplasm * random.Factor(0.5, 1.3));
            cell.Visit(_extent, 0, (i, level) =>
                cells.Values[i] = Math.Max(cells.Values[i], height * Math.Min(1, flatness * (1 - level))));
        }

        AddMottled(cells, labels, random);
    }

    /// <summary>Stroma with lumens and strands, and the nuclei of other depths.</summary>
    public void AddHaze(int[] labels, SeededRandom random)
    {
        if (options.Haze == 0)
        {
            return;
        }

        Plane tissue = Stroma.Draw(_extent, _radius, random);
        TensorPrimitives.Multiply(tissue.Values, (float)options.Haze, tissue.Values);
        for (int left = options.Specimen.IsCounterstained ? random.Count(0.08 * RoomForNuclei) : 0; left > 0; left--)
        {
            // Blood cells, bundles of collagen and slices of cytoplasm take up a little of the stain too.
            Blob body = RandomBlob(random.Factor(0.4, 1.5), random) with { Waves = Blob.RandomWaves(random, 0.1) };
            float height = (float)random.Between(0.1, 0.55);
            body.Visit(_extent, 1, (i, level) => tissue.Values[i] = Math.Max(tissue.Values[i], height * body.Cover(level)));
        }

        AddMottled(tissue, labels, random);
        for (int left = random.Chance(0.5) ? random.Count(0.15 * RoomForNuclei) : 0; left > 0; left--)
        {
            AddStrand(random.Between(0.06, 0.22), random.Factor(1, 7), options.Haze * random.Between(0.1, 0.6), random);
        }

        var ghosts = new Plane(_extent);
        for (int left = random.Count(0.2 * Math.Sqrt(options.Coverage) * RoomForNuclei); left > 0; left--)
        {
            RandomBlob(random.Factor(0.7, 1.3), random).AddTo(ghosts, Math.Min(0.4, options.Haze) * random.Between(0.2, 1));
        }

        TensorPrimitives.Add(light.Values, Gaussian.Blur(ghosts, 0.45 * _radius, VoxelSpacing.Cubic).Values, light.Values);
    }

    public void AddDebris(DrawnNucleus[] nuclei, SeededRandom random)
    {
        for (int left = (int)Math.Round(options.Debris * Math.Max(5, nuclei.Length)); left > 0; left--)
        {
            double kind = random.NextDouble();
            if (kind < 0.25 && nuclei.Length > 0)
            {
                AddMicronucleus(nuclei[random.Next(nuclei.Length)].Outline, random);
            }
            else if (kind < 0.75)
            {
                RandomBlob(random.Factor(0.06, 0.28), random).AddTo(light, random.Factor(0.15, 6));
            }
            else if (kind < 0.87)
            {
                Blob scrap = RandomBlob(random.Factor(0.25, 0.7), random) with { Waves = Blob.RandomWaves(random, 0.18) };
                scrap.AddTo(light, random.Factor(0.02, 0.2));
            }
            else
            {
                Blob blot = RandomBlob(random.Factor(0.3, 1.6), random);
                float height = (float)random.Factor(0.04, 0.7);
                blot.Visit(_extent, (float)(1.5 * blot.Radius), (i, level) =>
                    light.Values[i] += height * MathF.Exp(-level * level));
            }
        }
    }

    public void AddFibres(SeededRandom random)
    {
        for (int fibre = 0; fibre < options.Fibres; fibre++)
        {
            AddStrand(random.Factor(0.1, 0.45), random.Between(6, 18), random.Factor(0.5, 20), random);
        }
    }

    private Blob RandomBlob(double radii, SeededRandom random) => new(
        new Vector2((float)random.Between(0, _extent.Width), (float)random.Between(0, _extent.Height)),
        radii * _radius,
        random.Factor(1, 1.8),
        random.Between(0, Math.PI));

    private void AddMicronucleus(Blob nucleus, SeededRandom random)
    {
        double radius = _radius * random.Between(0.12, 0.27);
        Vector2 way = nucleus.PointInside(random, 1) - nucleus.Center;
        Vector2 rim = way / nucleus.Level(nucleus.Center + way);
        float gap = (float)(radius * random.Between(1, 3));
        new Blob(nucleus.Center + rim + (gap * Vector2.Normalize(rim)), radius).AddTo(light, random.Factor(0.4, 1.3));
    }

    /// <summary>A winding line. Its half-width and length are in radii.</summary>
    private void AddStrand(double halfWidth, double length, double height, SeededRandom random)
    {
        var strand = new Dictionary<int, float>();
        Blob bead = RandomBlob(halfWidth, random);
        (Vector2 place, double heading, double curl) = (bead.Center, random.Between(0, Math.Tau), random.Between(0, 0.7));
        double phase = random.Between(0, Math.Tau);
        double step = halfWidth / 2;
        for (double along = 0; along < length; along += step)
        {
            (float sin, float cos) = MathF.SinCos((float)(heading + (curl * Math.Sin(phase + along))));
            place += (float)(step * _radius) * new Vector2(cos, sin);
            new Blob(place, bead.Radius).Visit(
                _extent, 0.5f, (i, level) => strand[i] = Math.Max(strand.GetValueOrDefault(i), bead.Cover(level)));
        }

        foreach ((int i, float cover) in strand)
        {
            light.Values[i] += (float)height * cover;
        }
    }

    /// <summary>
    /// Adds a stain with a texture. In a thin section the nuclei displace it, and in a thick one it covers them.
    /// </summary>
    private void AddMottled(Plane stain, int[] labels, SeededRandom random)
    {
        float[] grain = random.Texture(_extent, _radius * random.Factor(0.12, 0.5)).Values;
        float texture = (float)random.Factor(0.03, 0.35);
        float overNuclei = (float)Math.Min(1, random.Between(0.7, 1.3) - (options.Specimen.IsCounterstained ? 0.6 : 0));
        for (int i = 0; i < grain.Length; i++)
        {
            light.Values[i] += stain.Values[i] * (labels[i] == 0 ? Math.Max(0, 1 + (texture * grain[i])) : overNuclei);
        }
    }
}

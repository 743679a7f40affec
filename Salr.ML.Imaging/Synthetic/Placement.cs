using System.Numerics;

namespace Salr.ML.Imaging.Synthetic;

/// <summary>A nucleus of a scene.</summary>
internal sealed record DrawnNucleus(Blob Outline, bool IsMitotic);

/// <summary>Scatters nuclei over a field, alone and in clumps. Some are cut by its edge.</summary>
internal sealed class Placement(SyntheticNucleiOptions options, SeededRandom random)
{
    private const int AttemptsForEach = 12;
    private const double SquareRadii = 6;

    // Centres may lie half this many radii past each edge.
    private const double Overhang = 1.6;

    private readonly Specimen _specimen = options.Specimen;
    private readonly List<DrawnNucleus> _placed = [];
    private readonly Dictionary<(int, int), List<Blob>> _squares = [];

    private Vector2 Margin => new((float)(Overhang * options.Radius / 2));

    private Vector2 Span => new Vector2(options.Width, options.Height) + (2 * Margin);

    public DrawnNucleus[] Place()
    {
        double room = ((options.Width / options.Radius) + Overhang) * ((options.Height / options.Radius) + Overhang) / Math.PI;
        int wanted = (int)Math.Ceiling(options.Coverage * (1 - _specimen.Bare) * room);
        for (int attempt = 0; _placed.Count < wanted && attempt < AttemptsForEach * wanted; attempt++)
        {
            Blob? neighbour = _placed.Count > 0 && random.Chance(_specimen.Touching)
                ? _placed[random.Next(_placed.Count)].Outline
                : null;
            DrawnNucleus nucleus = Shape(neighbour);
            Blob outline = nucleus.Outline with { Center = neighbour is null ? Anywhere() : Against(neighbour, nucleus.Outline) };
            if (IsInField(outline.Center) && HasRoom(outline))
            {
                _placed.Add(nucleus with { Outline = outline });
                _squares.TryAdd(SquareOf(outline.Center), []);
                _squares[SquareOf(outline.Center)].Add(outline);
            }
        }

        return [.. _placed];
    }

    /// <summary>How far apart two centres are along a direction, when their outlines meet.</summary>
    private static float MeetingDistance(Blob first, Blob second, Vector2 direction)
    {
        float near = (float)first.Radius;
        float far = (float)second.Radius;
        return (near / first.Level(first.Center + (near * direction))) + (far / second.Level(second.Center - (far * direction)));
    }

    private DrawnNucleus Shape(Blob? neighbour)
    {
        double angle = neighbour is not null && random.Chance(_specimen.Alignment)
            ? neighbour.Angle + (0.25 * random.NextGaussian())
            : random.Between(0, Math.Tau);
        if (random.Chance(options.Mitoses))
        {
            var plate = new Blob(default, options.Radius * random.Between(0.55, 0.9), random.Factor(1.1, 3.2), angle);
            return new DrawnNucleus(plate with { Waves = Blob.RandomWaves(random, 0.07) }, IsMitotic: true);
        }

        // Every culture has a few giants and dwarfs.
        double spread = random.Chance(0.1) ? 2.2 * _specimen.SizeSpread : _specimen.SizeSpread;
        double radius = options.Radius * Math.Clamp(Math.Exp(spread * random.NextGaussian()), 0.4, 2.6);
        double aspect = Math.Min(5, Math.Exp(_specimen.Elongation * Math.Abs(1 + (0.6 * random.NextGaussian()))));
        bool isMisshapen = random.Chance(_specimen.Misshapen);
        var outline = new Blob(default, radius, aspect, angle)
        {
            Bend = (float)(random.Between(-1, 1) * (isMisshapen ? 0.8 : 0.15)),
            Waves = Blob.RandomWaves(random, isMisshapen ? random.Between(0.02, 0.1) : _specimen.Roughness),
        };
        return new DrawnNucleus(outline, IsMitotic: false);
    }

    private Vector2 Anywhere() => (Span * new Vector2((float)random.NextDouble(), (float)random.NextDouble())) - Margin;

    private Vector2 Against(Blob neighbour, Blob outline)
    {
        (float sin, float cos) = MathF.SinCos((float)random.Between(0, Math.Tau));
        var direction = new Vector2(cos, sin);
        double closeness = random.Between(1.01 * _specimen.Closeness, Math.Max(1.05, 1.15 * _specimen.Closeness));
        return neighbour.Center + ((float)closeness * MeetingDistance(neighbour, outline, direction) * direction);
    }

    private bool IsInField(Vector2 center)
    {
        Vector2 place = (center + Margin) / Span;
        return place == Vector2.Clamp(place, Vector2.Zero, Vector2.One) && (0.7 * place.X) + (0.3 * place.Y) >= _specimen.Bare;
    }

    private bool HasRoom(Blob outline)
    {
        (int column, int row) = SquareOf(outline.Center);
        for (int square = 0; square < 9; square++)
        {
            if (_squares.TryGetValue((column + (square % 3) - 1, row + (square / 3) - 1), out List<Blob>? others)
                && others.Exists(other => AreTooClose(outline, other)))
            {
                return false;
            }
        }

        return true;
    }

    private bool AreTooClose(Blob first, Blob second)
    {
        Vector2 way = second.Center - first.Center;
        float distance = way.Length() + 1e-6f;
        return distance < 2 * (first.Radius + second.Radius)
            && distance < _specimen.Closeness * MeetingDistance(first, second, way / distance);
    }

    private (int, int) SquareOf(Vector2 center) =>
        ((int)(center.X / (SquareRadii * options.Radius)), (int)(center.Y / (SquareRadii * options.Radius)));
}

using Salr.ML.Imaging;
using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Synthetic;
using Vector2 = System.Numerics.Vector2;

namespace Salr.ML.Benchmarks.Images;

/// <summary>Spoils a real 2-D field in the ways that labs' fields are spoiled. Only a missing tile changes its labels.</summary>
internal sealed class Spoiling
{
    private readonly LabelledImage _clean;
    private readonly Extent _extent;
    private readonly float[] _pixels;
    private readonly float _ground;
    private readonly float _contrast;
    private readonly double _radius;

    public Spoiling(LabelledImage clean)
    {
        (_clean, _extent, _pixels, _radius) = (clean, clean.Image.Extent, clean.Image.GetPixels(), clean.MedianRadius());
        float Median(bool inside) =>
            _pixels.Where((_, i) => i % 7 == 0 && clean.Labels[i] > 0 == inside).Order().ToArray() is var values
                ? values[values.Length / 2]
                : 0;
        _ground = Median(inside: false);
        _contrast = Median(inside: true) - _ground;
    }

    public static (string Name, Func<Spoiling, LabelledImage> Spoil)[] Kinds { get; } =
    [
        ("clean", field => field._clean),
        ("a few eight times as bright", field => field.BrightFew()),
        ("a bright fibre", field => field.Fibre()),
        ("chromocentres", field => field.Granular()),
        ("inverted", field => field.With((_, value) => -value)),
        ("a missing tile", field => field.Padded()),
        ("vignetting", field => field.Vignetted()),
        ("few photons", field => field.Dim(photons: 15)),
    ];

    /// <summary>Harm that no reading can be expected to stand, and that should bring a warning.</summary>
    public static (string Name, Func<Spoiling, LabelledImage> Spoil)[] Ruins { get; } =
    [
        ("blurred by 0.7 radii", field => field.Blurred(0.7)),
        ("a photon to six pixels", field => field.Dim(photons: 0.15)),
        ("overexposed 30 times", field => field.Overexposed(30)),
    ];

    private static float[] Blur(Plane plane, double sigma) => Gaussian.Blur(plane, sigma, VoxelSpacing.Cubic).Values;

    private Plane PlaneOf(Func<int, float> value)
    {
        var plane = new Plane(_extent);
        for (int i = 0; i < _pixels.Length; i++)
        {
            plane.Values[i] = value(i);
        }

        return plane;
    }

    private Vector2 PlaceOf(int index) => new(index % _extent.Width, index / _extent.Width);

    private LabelledImage With(Func<int, float, float> change) => _clean with
    {
        Image = MicroscopeImage.FromPixels(PlaneOf(i => change(i, _pixels[i])).Values, _extent.Width, _extent.Height),
    };

    private LabelledImage BrightFew()
    {
        float[] chosen = Blur(PlaneOf(i => _clean.Labels[i] % 5 == 2 ? 1 : 0), 1);
        return With((i, value) => value * (1 + (7 * chosen[i])));
    }

    private LabelledImage Fibre()
    {
        var fibre = new Plane(_extent);
        var middle = new Vector2(_extent.Width, _extent.Height) / 2;
        for (float along = -3; along < 3; along += 0.05f)
        {
            new Blob(middle + ((float)_radius * new Vector2(along, 0.7f * MathF.Sin(along))), 0.25 * _radius).AddTo(fibre, 1);
        }

        return With((i, value) => value + (25 * _contrast * Math.Min(1, fibre.Values[i])));
    }

    private LabelledImage Granular()
    {
        const double SpotsInNucleus = 12;
        var random = new SeededRandom(1);
        var spots = new Plane(_extent);
        foreach (int i in Enumerable.Range(0, _pixels.Length).Where(i => _clean.Labels[i] > 0))
        {
            if (random.Chance(SpotsInNucleus / Ball.Volume(_radius, 2)))
            {
                new Blob(PlaceOf(i), 0.1 * _radius).AddTo(spots, 2.5 * _contrast, (float)(0.12 * _radius));
            }
        }

        return With((i, value) => value + spots.Values[i]);
    }

    private LabelledImage Padded()
    {
        bool IsMissing(int i) => PlaceOf(i).X < _extent.Width / 2 && PlaceOf(i).Y < _extent.Height / 3;
        return With((i, value) => IsMissing(i) ? 0 : value + _contrast) with
        {
            Labels = [.. _clean.Labels.Select((label, i) => IsMissing(i) ? 0 : label)],
        };
    }

    private LabelledImage Vignetted()
    {
        var size = new Vector2(_extent.Width, _extent.Height);
        float Lamp(int i) => 0.2f + MathF.Exp(-5 * Vector2.DistanceSquared(PlaceOf(i) / size, new Vector2(0.3f, 0.3f)));
        return With((i, value) => (value + (0.5f * _contrast)) * Lamp(i));
    }

    private LabelledImage Blurred(double radii)
    {
        float[] blurred = Blur(PlaneOf(i => _pixels[i]), radii * _radius);
        return With((i, _) => blurred[i]);
    }

    private LabelledImage Overexposed(float factor) => With((_, value) => Math.Min(value, _ground + (_contrast / factor)));

    private LabelledImage Dim(double photons)
    {
        var random = new SeededRandom(2);
        return With((_, value) =>
        {
            double mean = Math.Max(0, photons * (0.2 + ((value - _ground) / _contrast)));
            return (float)Math.Max(0, Math.Round(mean + (Math.Sqrt(mean) * random.NextGaussian())));
        });
    }
}

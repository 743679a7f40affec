using System.Globalization;
using Salr.ML.Particles;
using Salr.ML.Wells;

namespace Salr.ML.Search;

/// <summary>What one run of the particles found, in a landscape's coordinates.</summary>
internal sealed record Settled(float[][] Centers, bool Converged, IReadOnlyList<float[][]> Frames);

/// <summary>Runs particles in one landscape at one attractive extent, and translates to and from solver space.</summary>
internal sealed class Settling
{
    private const int ParticleLimit = 5000;

    private readonly ParticleEngine _engine;
    private readonly StartOptions _options;
    private readonly IReadOnlyList<float[]> _sites;
    private readonly double _scale;

    public Settling(ParticleEngine engine, ILandscape landscape, double extent, double kernelWidth, StartOptions options)
    {
        _engine = engine;
        _options = options;
        _scale = engine.Options.SolverExtent / extent;
        _sites = landscape.Sites(options.LowestPotential, options.HighestPotential);

        // The bins of a small or sharp-edged table can step right over a narrow band.
        _sites = _sites.Count > 0 ? _sites : landscape.Sites(0, 1);
        Landscape = landscape;
        Extent = extent;
        KernelWidth = kernelWidth;
    }

    /// <summary>The particles' own shapes, if they have any.</summary>
    public IParticleShapes? Shapes { get; init; }

    public ILandscape Landscape { get; }

    public double Extent { get; }

    public double KernelWidth { get; }

    /// <summary>One start in each lattice cell, or as many at random. A lattice with too many cells is widened.</summary>
    public float[][] ChooseStarts(double radius, int most, SeededRandom random)
    {
        float[][] starts = Starts.OnLattice(_sites, radius, random);
        for (int widening = 0; starts.Length > most && widening < 8; widening++)
        {
            radius *= 1.05 * Math.Pow((double)starts.Length / most, 1.0 / starts[0].Length);
            starts = Starts.OnLattice(_sites, radius, random);
        }

        return Starts.Random(_options.OnLattice ? starts : _sites, Math.Min(starts.Length, most), random);
    }

    /// <summary>Starts at the caller's Wigner-Seitz radius, however many that makes within the limit.</summary>
    public float[][] ChooseStarts(double radius, SeededRandom random)
    {
        float[][] starts = ChooseStarts(radius, int.MaxValue, random);
        return starts.Length <= ParticleLimit ? starts : throw new ArgumentException(string.Create(
            CultureInfo.InvariantCulture,
            $"WignerSeitzRadius {radius} gives {starts.Length} particles, and the limit is {ParticleLimit}. Raise it."));
    }

    /// <summary>Those of the caller's starts that lie in the potential band.</summary>
    public float[][] WithinBand(IEnumerable<float[]> starts)
    {
        float[][] kept = [.. starts.Where(start => Landscape.Potential(start) is < 1 and double potential
            && potential >= _options.LowestPotential
            && potential <= _options.HighestPotential)];
        return kept.Length > 0 ? kept : throw new ArgumentException(
            "None of Starts.Positions lies between LowestPotential and HighestPotential. "
            + "Widen the band, or start among the rows.");
    }

    /// <summary>Lets the particles settle. A clump that ends outside the well is no centre.</summary>
    public Settled Run(float[][] starts, SeededRandom random, bool record, CancellationToken cancellation)
    {
        ParticleRun run = _engine.Settle(
            Landscape.CreateWell(_scale), Shapes, Scaled(starts, _scale), random, record, cancellation);
        return new Settled(
            [.. Scaled(_engine.Centers(run), 1 / _scale).Where(center => Landscape.Potential(center) <= 1)],
            run.Converged,
            [.. run.Frames.Select(frame => Scaled(frame, 1 / _scale))]);
    }

    public VotedCenter[] Vote(IEnumerable<Settled> runs) => [.. _engine.Vote([.. runs.Select(run => Scaled(run.Centers, _scale))])
        .Select(center => center with { Position = Scaled([center.Position], 1 / _scale)[0] })];

    private static float[][] Scaled(float[][] places, double factor) =>
        Array.ConvertAll(places, place => Array.ConvertAll(place, coordinate => (float)(coordinate * factor)));
}

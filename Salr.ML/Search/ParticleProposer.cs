using Salr.ML.Mixtures;
using Salr.ML.Particles;

namespace Salr.ML.Search;

/// <summary>Proposes the places where particles settle, in every replicate at each of a few extents.</summary>
/// <param name="options">The fit's options.</param>
/// <param name="givenStarts">The caller's starts for the first search, in the working space, or null.</param>
internal sealed class ParticleProposer(SalrOptions options, float[][]? givenStarts) : ISeedProposer
{
    /// <summary>The Wigner-Seitz radius as a share of the extent, before the number of particles is capped.</summary>
    private const double RadiusPerExtent = 0.25;

    // The cost of a run is the product of these two.
    private const int MostParticles = 32;
    private const int MostDensityPoints = 400;

    private readonly ParticleEngine _engine = new(options.Particles);

    public Proposal[] Propose(View view, SeededRandom random, Workers workers)
    {
        var builder = new WellBuilder(view.Rows, options, _engine);
        long stream = (long)random.NextBits();
        Settling[] wells = workers.Map(Extents.Count, step => builder.Build(
            Extents.At(view.Extent, step),
            view.IsFirst && step == 0 ? options.Well.KernelWidth : null,
            view.IsFirst && step == 0 ? options.Well.DensityFloor : null,
            MostDensityPoints,
            new SeededRandom(stream, -1 - step)));
        float[][]? given = view.IsFirst && givenStarts is not null
            ? wells[0].WithinBand(givenStarts.Select(start => Projection.Onto(view.Directions, start)))
            : null;
        return workers.Map(Extents.Runs(options, view), index =>
        {
            var own = new SeededRandom(stream, index);
            Settling well = wells[index % wells.Length];
            bool isFirst = view.IsFirst && index == 0;
            Settled run = well.Run(
                given ?? ChooseStarts(well, view, own), own, isFirst && options.Search.RecordTrajectories, workers.Cancellation);
            return new Proposal(run.Centers, well.Extent, run.Converged, isFirst ? new(well, view.Directions, run.Frames) : null);
        });
    }

    private float[][] ChooseStarts(Settling well, View view, SeededRandom random) =>
        view.IsFirst && options.Starts.WignerSeitzRadius is { } radius
            ? well.ChooseStarts(radius, random)
            : well.ChooseStarts(RadiusPerExtent * well.Extent, MostParticles * (view.IsFirst ? 2 : 1), random);
}

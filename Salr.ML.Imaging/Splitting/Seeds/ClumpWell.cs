using System.Numerics;
using System.Numerics.Tensors;
using Salr.ML.Particles;
using Salr.ML.Wells;

namespace Salr.ML.Imaging;

/// <summary>One clump's well and the places where particles may start in it. Positions in and out are the patch's.</summary>
internal sealed class ClumpWell
{
    /// <summary>A run's time grows as the square of its particles, and past this many they find nothing more.</summary>
    private const int MostParticles = 600;

    /// <summary>Places to start from, along the Wigner-Seitz radius. More would only be thrown away.</summary>
    private const double PlacesPerRadius = 2.5;

    private readonly Patch _patch;
    private readonly SplittingOptions _options;
    private readonly DistanceWell _well;
    private readonly double _particleRadius;
    private readonly float _toSolver;
    private readonly List<float[]> _places;
    private readonly bool _onLattice;

    /// <param name="patch">The clump.</param>
    /// <param name="depths">Its distance transform.</param>
    /// <param name="options">The starts and their band.</param>
    /// <param name="wellDepth">The depth to which the clump's thickest place is scaled.</param>
    /// <param name="particleRadius">The Wigner-Seitz radius in pixel widths.</param>
    /// <param name="curvature">The centres of curvature, if the particles are to start there.</param>
    public ClumpWell(
        Patch patch,
        float[] depths,
        SplittingOptions options,
        double wellDepth,
        double particleRadius,
        CurvatureCenters? curvature)
    {
        _patch = patch;
        _options = options;
        _particleRadius = particleRadius;
        if (patch.Unit != 1)
        {
            depths = [.. depths];
            TensorPrimitives.Divide(depths, patch.Unit, depths);
        }

        _well = new DistanceWell(patch.Inside, patch.Shape, patch.Sides(patch.Unit), depths, wellDepth);
        _toSolver = _well.CellSize[0] / patch.Spacing.X;
        _places = [.. (curvature?.Centers ?? [])
            .Select(center => patch.IndexOf(new Vector3(center, 0)))
            .Distinct()
            .Where(IsInBand)
            .Select(PlaceOf)];
        _onLattice = curvature is null ? options.Start != ParticleStart.Random : _places.Count > 0;
        if (_places.Count == 0)
        {
            AddPlacesInBand();
        }
    }

    /// <summary>
    /// Runs the particles once. Returns their centres in solver space: none where one particle or none would run.
    /// </summary>
    public float[][] Settle(ParticleEngine engine, SeededRandom random, CancellationToken cancellation)
    {
        float[][] starts = _onLattice
            ? Starts.OnLattice(_places, _particleRadius * _toSolver, random)
            : Starts.Random(_places, (int)Math.Round(ParticlesByVolume()), random);
        if (starts.Length > MostParticles)
        {
            starts = Starts.Random(starts, MostParticles, random);
        }

        return starts.Length < 2 ? [] : engine.Centers(engine.Settle(_well, starts, random, cancellation: cancellation));
    }

    /// <summary>Brings centres back from solver space, less those that ended outside the clump.</summary>
    public Vector3[] Locate(IEnumerable<float[]> centers) =>
        [.. centers
            .Select(center => new Vector3(center[0], center[1], center.Length > 2 ? center[2] : 0) / _toSolver)
            .Where(position => _well.Potential[_patch.IndexOf(position)] <= 1)];

    private double ParticlesByVolume() =>
        _patch.Inside.Count((byte)1) * _patch.CellVolume / Ball.Volume(_particleRadius, _patch.Grid.Dimensions);

    private bool IsInBand(int cell) =>
        _well.Potential[cell] >= _options.LowestStartPotential && _well.Potential[cell] < _options.HighestStartPotential;

    private float[] PlaceOf(int cell)
    {
        Vector3 place = _patch.PositionOf(cell) * _toSolver;
        return _patch.Grid.Depth > 1 ? [place.X, place.Y, place.Z] : [place.X, place.Y];
    }

    private void AddPlacesInBand()
    {
        MaskGrid grid = _patch.Grid;
        Vector3 stride = Vector3.Max(Vector3.One, new Vector3((float)(_particleRadius / PlacesPerRadius)) / _patch.Spacing);
        for (int z = 0; z < grid.Depth; z += (int)stride.Z)
        {
            for (int y = 0; y < grid.Height; y += (int)stride.Y)
            {
                for (int x = 0; x < grid.Width; x += (int)stride.X)
                {
                    if (IsInBand(grid.IndexOf(x, y, z)))
                    {
                        _places.Add(PlaceOf(grid.IndexOf(x, y, z)));
                    }
                }
            }
        }
    }
}

using Salr.ML.Fits;
using Salr.ML.Search;

namespace Salr.ML;

/// <summary>
/// The paths of the particles in the first run of a fit, and the well that they moved in. Coordinates are in standard
/// deviations, along <see cref="AxisNames"/>. They are not saved with the model.
/// </summary>
public sealed class SalrTrajectories
{
    private readonly FirstRun _run;

    internal SalrTrajectories(FirstRun run, WorkingSpace space, string[] featureNames)
    {
        _run = run;
        Rows = space.Points.Project(run.Directions);
        AxisNames = [.. run.Directions.Select((direction, axis) =>
            space.Map.Directions is null && Array.IndexOf(direction, 1f) is >= 0 and int column
                ? featureNames[space.Map.Scales[column].Column]
                : $"direction {axis + 1}")];
    }

    /// <summary>
    /// For each axis along which the particles moved, the feature that it is, or "direction n" for a blend of them.
    /// </summary>
    public IReadOnlyList<string> AxisNames { get; }

    /// <summary>The positions at the start and after every step, as <c>Frames[step][particle][axis]</c>.</summary>
    public IReadOnlyList<IReadOnlyList<IReadOnlyList<float>>> Frames => _run.Frames;

    /// <summary>The fit's sample of the rows, in the same coordinates.</summary>
    internal PointSet Rows { get; }

    /// <summary>The confining potential, V, at a place. It is under 1 inside the well.</summary>
    public double Potential(params float[] place)
    {
        ArgumentNullException.ThrowIfNull(place);
        Guard.InRange(place.Length, AxisNames.Count, AxisNames.Count, "The number of coordinates");
        return _run.Settling.Landscape.Potential(place);
    }
}

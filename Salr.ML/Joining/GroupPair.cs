using Salr.ML.Mixtures;

namespace Salr.ML.Joining;

/// <summary>Two groups, and the rule that says whether they are one cluster.</summary>
internal sealed class GroupPair
{
    /// <summary>
    /// At this separation any sure valley parts two groups of one size. Lower finds more gates across shallow valleys, and
    /// divides more populations that experts keep whole.
    /// </summary>
    private const double ClearSeparation = 4.2;

    /// <summary>Nearer groups need a deeper valley, by this power of their separation.</summary>
    private const double DepthExponent = 3;

    /// <summary>
    /// The separation credited for each factor of e between two groups' weights: an arm starts inside its core.
    /// </summary>
    private const double RarityCredit = 0.15;

    /// <summary>
    /// Groups that were chosen on their rows seem too far apart: in the square, by this times dimensions over rows.
    /// </summary>
    private const double SelectionBias = 10;

    /// <summary>However far apart two groups are. A long tail has chance huddles with shallower dips before them.</summary>
    private const double ShallowestValley = 0.9;

    private readonly Contrast _contrast;

    public GroupPair(Group first, Group second)
    {
        (Heavy, Light) = first.Shape.Weight >= second.Shape.Weight ? (first, second) : (second, first);
        _contrast = new Contrast(Heavy.Shape, Light.Shape);
    }

    public Group Heavy { get; }

    public Group Light { get; }

    /// <inheritdoc cref="Contrast.Separation"/>
    public double Separation => _contrast.Separation;

    /// <summary>Whether a valley parts the groups.</summary>
    public bool AreApart(Evidence evidence)
    {
        int rows = Math.Min(Heavy.Count, Light.Count);
        double squared = (Separation * Separation) - (SelectionBias * Heavy.Shape.Dimensions / rows);
        if (rows < evidence.FewestRows || squared <= 0)
        {
            return false;
        }

        double separation = Math.Sqrt(squared) + (RarityCredit * Math.Log(Heavy.Shape.Weight / Light.Shape.Weight));
        double depth = Math.Pow(separation / ClearSeparation, DepthExponent);

        // The ratio's two counts are each moved by about two standard errors.
        // That guards against chance, and must not count twice.
        double shallowest = Math.Min(ShallowestValley, depth * (1 + (4 / Math.Sqrt(rows))));
        return Directions().Any(direction => ValleyAlong(direction).Ratio(evidence.Tries(rows)) < shallowest);
    }

    /// <summary>The discriminant; and the two most telling columns, since it can smear a valley that is in one marker.</summary>
    private IEnumerable<float[]> Directions()
    {
        yield return _contrast.Direction;
        IEnumerable<int> axes = Enumerable.Range(0, Heavy.Shape.Dimensions);
        foreach (int axis in axes.OrderByDescending(axis => Contrast.SquaredAlong(axis, Heavy.Shape, Light.Shape)).Take(2))
        {
            float[] column = Projection.Column(axis, Heavy.Shape.Dimensions);
            column[axis] = MathF.CopySign(column[axis], _contrast.Gap[axis]);
            yield return column;
        }
    }

    private Valley ValleyAlong(float[] direction)
    {
        var valley = new Valley(Heavy.Along(direction), Light.Along(direction), Light.Shape.RowWeight);
        foreach (PointSet rows in Heavy.Rows.Concat(Light.Rows))
        {
            valley.Add(rows.Along(direction).AsSpan(0, rows.Count), rows.Weights);
        }

        return valley;
    }
}

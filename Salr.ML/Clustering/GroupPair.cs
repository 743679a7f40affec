using Salr.ML.Search;

namespace Salr.ML.Clustering;

/// <summary>Two groups, and the rule that says whether they are one cluster.</summary>
internal sealed class GroupPair
{
    /// <summary>
    /// The separation, in deviations, at which any sure valley parts two groups. Nearer ones need a deeper valley, since
    /// real populations have dents that nobody would cut along. Two halves of a flat slab are 3.5 apart.
    /// </summary>
    private const double FullSeparation = 4;

    /// <summary>How fast the valley that is needed deepens as groups come nearer: to a half at a separation of 3.</summary>
    private const double Steepness = 2.5;

    /// <summary>
    /// A valley beyond doubt. A rare group needs one however far out it lies, or every tail would be a cluster.
    /// </summary>
    private const double SureValley = 0.85;

    /// <summary>
    /// The same for groups of like size. Over 1, because few rows cannot prove a valley that their distance implies.
    /// </summary>
    private const double EvenValley = 1.4;

    /// <summary>The tilted valley that makes a very rare group an arm, whatever its separation.</summary>
    private const double ArmValley = 0.78;

    /// <summary>Tilting deepens any valley somewhat, so a tilted one must be this much deeper to count.</summary>
    private const double TiltAllowance = 0.72;

    /// <summary>A group with over this share of the other's weight is of like size.</summary>
    private const double EvenShare = 0.25;

    /// <summary>Under this share it is rare.</summary>
    private const double RareShare = 0.08;

    /// <summary>Under this share it is very rare. A commoner group that trails off a large one is more often its skew.</summary>
    private const double VeryRareShare = 0.03;

    /// <summary>Lopsided pairs wait their turn, so that the pieces of an arm meet each other before they meet the core.</summary>
    private const double LopsidedDelay = 0.4;

    /// <summary>
    /// A valley in one marker can be smeared along the discriminant, so the most telling columns are tried too.
    /// </summary>
    private const int TellingColumns = 2;

    private readonly Contrast _contrast;

    public GroupPair(Group first, Group second)
    {
        (Heavy, Light) = first.Shape.Weight >= second.Shape.Weight ? (first, second) : (second, first);
        _contrast = new Contrast(Heavy.Shape, Light.Shape);
    }

    public Group Heavy { get; }

    public Group Light { get; }

    /// <summary>Pairs with a lower value are tried first.</summary>
    public double Turn => _contrast.Separation - (LopsidedDelay * Math.Log(Balance));

    private double Balance => Light.Shape.Weight / Heavy.Shape.Weight;

    /// <param name="fineness">1, or more to part groups at shallower valleys and at shoulders.</param>
    /// <param name="fewestRows">The fewest rows of a cluster.</param>
    public bool AreApart(double fineness, int fewestRows)
    {
        int fewer = Math.Min(Heavy.Count, Light.Count);
        if (fewer < fewestRows || _contrast.CouldBeChance(fewer))
        {
            return false;
        }

        double shallowest = ShallowestValley(fineness);
        Valley valley = ValleyAlong(_contrast.Direction);
        return valley.Ratio() < shallowest
            || valley.ArmRatio(fineness) < Math.Max(TiltAllowance * shallowest, Rarity(VeryRareShare) * ArmValley)
            || Columns().Any(column => ValleyAlong(column).Ratio() < shallowest);
    }

    /// <summary>
    /// The highest ratio of valley to peak that parts the groups. A fine resolution lets nearer groups part, but only at a
    /// sure valley: otherwise it would cut a plain Gaussian into crumbs.
    /// </summary>
    private double ShallowestValley(double fineness)
    {
        double At(double factor) => Math.Pow(_contrast.Separation * factor / FullSeparation, Steepness);

        double most = double.Lerp(EvenValley, SureValley, Rarity(RareShare));
        return Math.Max(Math.Min(most, At(1)), Math.Min(SureValley, At(fineness)));
    }

    /// <summary>From 0 for groups of like size to 1 for a lighter group with the given share or less.</summary>
    private double Rarity(double share) => Math.Clamp(Math.Log(EvenShare / Balance) / Math.Log(EvenShare / share), 0, 1);

    private IEnumerable<float[]> Columns() => Enumerable.Range(0, _contrast.Gap.Length)
        .OrderByDescending(axis => Contrast.SquaredAlong(axis, Heavy.Shape, Light.Shape))
        .Take(TellingColumns)
        .Select(
            axis => Array.ConvertAll(
                Projection.Column(axis, _contrast.Gap.Length),
                unit => MathF.CopySign(unit, _contrast.Gap[axis])));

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

using Salr.ML.Mixtures;

namespace Salr.ML.Joining;

/// <summary>Two groups, and the rule that says whether they are one cluster.</summary>
internal sealed class GroupPair
{
    private readonly Contrast _contrast;

    public GroupPair(Group first, Group second)
    {
        (Heavy, Light) = first.Shape.Weight >= second.Shape.Weight ? (first, second) : (second, first);
        _contrast = new Contrast(Heavy.Shape, Light.Shape);
    }

    public Group Heavy { get; }

    public Group Light { get; }

    /// <summary>Pairs with a lower value are tried first.</summary>
    public double Priority => _contrast.Separation - (0.4 * Math.Log(Balance)) + 0.0 * Math.Log(Light.Shape.Weight);

    private double Balance => Light.Shape.Weight / Heavy.Shape.Weight;

    /// <param name="fewestRows">The fewest rows of a cluster.</param>
    public bool AreApart(int fewestRows)
    {
        int fewer = Math.Min(Heavy.Count, Light.Count);
        if (fewer < fewestRows * 1.0)
        {
            return false;
        }

        double s2 = _contrast.Separation * _contrast.Separation - 10.0 * _contrast.Gap.Length / fewer;
        if (s2 <= 0) return false;
        double sep = Math.Sqrt(s2);
        double rare = Math.Clamp(Math.Log(.25 / Balance) / Math.Log(.25 / .08), 0, 1);
        double most = double.Lerp(1.4, 0.85, rare);
        double shallowest = Math.Min(most, Math.Pow(sep / 4.0, 2.5));
        return sep > 99.0 || Columns().Prepend(_contrast.Direction).Any(direction => ValleyAlong(direction).Ratio() < shallowest);
    }

    /// <summary>A valley in one marker can be smeared along the discriminant, so the most telling columns are tried too.</summary>
    private IEnumerable<float[]> Columns() => Enumerable.Range(0, _contrast.Gap.Length)
        .OrderByDescending(axis => Contrast.SquaredAlong(axis, Heavy.Shape, Light.Shape))
        .Take(2)
        .Select(axis => Array.ConvertAll(
            Projection.Column(axis, _contrast.Gap.Length), unit => MathF.CopySign(unit, _contrast.Gap[axis])));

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

using Salr.ML.Mixtures;

namespace Salr.ML.Joining;

/// <summary>Leaves that have been joined so far.</summary>
/// <param name="leaves">Their numbers in the mixture.</param>
/// <param name="rows">Each one's rows.</param>
/// <param name="measured">Their moments together.</param>
/// <param name="shrinkage">The mixture's pull on a covariance.</param>
internal sealed class Group(int[] leaves, PointSet[] rows, Moments measured, Shrinkage shrinkage)
{
    private readonly Moments _measured = measured;
    private readonly Shrinkage _shrinkage = shrinkage;

    public int[] Leaves => leaves;

    public PointSet[] Rows => rows;

    /// <summary>The moments, with a shrunken covariance.</summary>
    public Moments Shape { get; } = shrinkage.Apply(measured);

    public int Count { get; } = rows.Sum(own => own.Count);

    /// <summary>A group for each leaf.</summary>
    public static Group[] OfLeaves(Moments[] leaves, PointSet[] rows)
    {
        var shrinkage = new Shrinkage(leaves);
        return [.. leaves.Select((moments, leaf) => new Group([leaf], [rows[leaf]], moments, shrinkage))];
    }

    public Group Join(Group other) =>
        new([.. leaves, .. other.Leaves], [.. rows, .. other.Rows], _measured.Join(other._measured), _shrinkage);

    /// <summary>Several groups as one.</summary>
    public static Group Join(IEnumerable<Group> groups) => new(
        [.. groups.SelectMany(group => group.Leaves)],
        [.. groups.SelectMany(group => group.Rows)],
        Moments.Join(groups.Select(group => group._measured)),
        groups.First()._shrinkage);

    public Marginal Along(float[] direction) =>
        new(Shape.MeanAlong(direction), Math.Sqrt(Shape.VarianceAlong(direction)), Shape.Weight);
}

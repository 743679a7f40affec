using Salr.ML.Mixtures;

namespace Salr.ML.Clustering;

/// <summary>Components that have been joined so far.</summary>
/// <param name="components">Their numbers in the mixture.</param>
/// <param name="rows">Each one's rows.</param>
/// <param name="measured">Their moments together.</param>
/// <param name="shrinkage">The mixture's pull on a covariance.</param>
internal sealed class Group(int[] components, PointSet[] rows, Moments measured, Shrinkage shrinkage)
{
    private readonly Moments _measured = measured;

    public int[] Components => components;

    public PointSet[] Rows => rows;

    /// <summary>The moments, with a shrunken covariance.</summary>
    public Moments Shape { get; } = shrinkage.Apply(measured);

    public int Count { get; } = rows.Sum(own => own.Count);

    public Group Join(Group other) =>
        new([.. components, .. other.Components], [.. rows, .. other.Rows], _measured.Join(other._measured), shrinkage);

    public Hump Along(float[] direction) =>
        new(Shape.MeanAlong(direction), Math.Sqrt(Shape.VarianceAlong(direction)), Shape.Weight);
}

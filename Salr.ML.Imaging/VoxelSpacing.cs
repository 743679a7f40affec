namespace Salr.ML.Imaging;

/// <summary>The distance between neighbouring voxels along each axis, in any one unit. Only the ratios steer detection.</summary>
/// <param name="Z">From one slice to the next.</param>
/// <param name="Y">From one row to the next.</param>
/// <param name="X">From one column to the next.</param>
public sealed record VoxelSpacing(double Z, double Y, double X)
{
    // Past this ratio a value is a slip of units, and would make filters thousands of voxels wide.
    private const double LargestRatio = 100;

    internal static VoxelSpacing Cubic { get; } = new(1, 1, 1);

    internal bool IsUsable => Smallest > 0 && double.IsFinite(Largest) && Largest <= LargestRatio * Smallest;

    /// <summary>The same ratios, with a column's width as the unit.</summary>
    internal VoxelSpacing InPixels => new(Z / X, Y / X, 1);

    private double Smallest => Math.Min(Z, Math.Min(Y, X));

    private double Largest => Math.Max(Z, Math.Max(Y, X));

    /// <summary>The three distances, as Z,Y,X.</summary>
    public override string ToString() => FormattableString.Invariant($"{Z},{Y},{X}");

    internal void Validate(string name)
    {
        if (!IsUsable)
        {
            throw Guard.OutOfRange(name, this, $"three numbers above 0, within a factor of {LargestRatio} of each other");
        }
    }
}

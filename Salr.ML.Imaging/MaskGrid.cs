using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>The size of a mask, stored x fastest and z slowest, and the size of its voxels in any one unit.</summary>
internal readonly record struct MaskGrid(
    int Width, int Height, int Depth = 1, double SpacingX = 1, double SpacingY = 1, double SpacingZ = 1)
{
    public int Length => checked(Width * Height * Depth);

    public int Dimensions => Depth > 1 ? 3 : 2;

    /// <summary>The height of a voxel over its width.</summary>
    public double AspectY => SpacingY / SpacingX;

    /// <summary>The depth of a voxel over its width; 1 for a single plane.</summary>
    public double AspectZ => Depth > 1 ? SpacingZ / SpacingX : 1;

    /// <summary>A voxel's area or volume, in squared or cubed pixel widths.</summary>
    public double VoxelVolume => AspectY * AspectZ;

    /// <summary>The factors that turn pixel coordinates into pixel widths along every axis.</summary>
    public Vector3 Aspect => new(1, (float)AspectY, (float)AspectZ);

    public int IndexOf(int x, int y, int z) => (((z * Height) + y) * Width) + x;

    public int IndexOf(PixelRun run) => IndexOf(run.X, run.Y, run.Z);
}

namespace Salr.ML.Imaging;

/// <summary>The size of an image whose voxels lie slice by slice, then row by row.</summary>
internal readonly record struct Extent(int Width, int Height, int Depth = 1)
{
    public int Count => Width * Height * Depth;

    public int SliceCount => Width * Height;

    /// <summary>The rows of all slices together.</summary>
    public int Rows => Height * Depth;

    public bool IsStack => Depth > 1;

    public int IndexOf(int x, int y, int z) => (((z * Height) + y) * Width) + x;

    public override string ToString() => IsStack ? $"{Width} x {Height} x {Depth}" : $"{Width} x {Height}";
}

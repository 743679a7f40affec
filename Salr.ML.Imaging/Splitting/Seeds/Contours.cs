using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>Traces the boundary pixels of a 2-D object.</summary>
internal static class Contours
{
    private const int West = 0;

    /// <summary>Every closed contour, holes too, with the object on its right hand as seen with y pointing down.</summary>
    public static List<Vector2[]> Trace(Patch patch)
    {
        byte[] inside = patch.Inside;
        var traced = new bool[inside.Length];
        var contours = new List<Vector2[]>();
        foreach (PixelRun run in ConnectedComponents.FindRuns(inside, patch.Grid, foreground: true))
        {
            int start = patch.Grid.IndexOf(run);
            if (!traced[start])
            {
                contours.Add(Follow(patch, start, traced));
            }
        }

        return contours;
    }

    /// <summary>Walks along the pixels' sides, and notes the west ones, so that each contour is walked once.</summary>
    private static Vector2[] Follow(Patch patch, int start, bool[] traced)
    {
        int width = patch.Grid.Width;
        ReadOnlySpan<int> outward = [-1, -width, 1, width];
        var vertices = new List<Vector2>();
        int pixel = start;
        int side = West;
        do
        {
            traced[pixel] |= side == West;
            int ahead = pixel + outward[(side + 1) & 3];
            int corner = ahead + outward[side];
            if (patch.Inside[corner] == 0 && patch.Inside[ahead] == 0)
            {
                side = (side + 1) & 3;
                continue;
            }

            (pixel, side) = patch.Inside[corner] != 0 ? (corner, (side + 3) & 3) : (ahead, side);
            vertices.Add(new Vector2(pixel % width * patch.Spacing.X, pixel / width * patch.Spacing.Y));
        }
        while (pixel != start || side != West);
        return [.. vertices];
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Salr.ML.Wells;

/// <summary>
/// A binned density, smoothed by a Gaussian half a bin wide. Nearly all of a grid in five dimensions is empty, so only
/// the lines of bins along the first axis that hold something are stored; every other line reads as one line of zeros.
/// </summary>
internal sealed class DensityGrid
{
    /// <summary>The share of a bin that smoothing leaves in it, along one axis.</summary>
    public const float Kept = 0.787f;

    private const float Spilled = (1 - Kept) / 2;

    private const int Parts = 8;

    private readonly int _width;
    private readonly int[] _slots;
    private readonly List<int> _lines;
    private readonly float[] _shares;

    /// <param name="frame">Where the bins lie.</param>
    /// <param name="occupied">The lines that hold rows.</param>
    /// <param name="limitMegabytes">The most memory to take.</param>
    /// <param name="fill">Writes the shares of an occupied line.</param>
    /// <param name="workers">The threads to smooth on.</param>
    public DensityGrid(GridFrame frame, List<int> occupied, int limitMegabytes, Action<int, Span<float>> fill, Workers workers)
    {
        Frame = frame;
        LineStrides = frame.LineStrides();
        _width = Lanes.Pad(frame.Shape[0]);
        _slots = new int[(int)(frame.Cells / frame.Shape[0])];
        _lines = [-1];
        occupied.ForEach(Store);

        // Lines are stored in the order in which smoothing reaches them, so each pass works on a prefix of them.
        var reached = new int[frame.Dimensions];
        for (int axis = 1; axis < frame.Dimensions; axis++)
        {
            for (int slot = 1, filled = _lines.Count; slot < filled; slot++)
            {
                Store(_lines[slot] - LineStrides[axis]);
                Store(_lines[slot] + LineStrides[axis]);
            }

            reached[axis] = _lines.Count;
        }

        frame.CheckMemory((double)_lines.Count * _width * sizeof(float), limitMegabytes);
        _shares = new float[(_lines.Count * _width) + 1];
        workers.For(
            Parts,
            part => FillAndSmooth(occupied[(occupied.Count * part / Parts)..(occupied.Count * (part + 1) / Parts)], fill));
        foreach (int axis in Enumerable.Range(1, frame.Dimensions - 1))
        {
            workers.For(Parts, part => SmoothAcross(LineStrides[axis], reached[axis], part));
        }
    }

    public GridFrame Frame { get; }

    /// <summary>As <see cref="GridFrame.LineStrides"/>.</summary>
    public int[] LineStrides { get; }

    /// <summary>The numbers of the lines that hold anything.</summary>
    public ReadOnlySpan<int> Lines => System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_lines)[1..];

    /// <summary>The density along a line. Lines beyond the grid are empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Line(int line) =>
        _shares.AsSpan((uint)line < (uint)_slots.Length ? _slots[line] * _width : 0, _width);

    /// <summary>Four bins of a line. The first may be -1, and the last one past the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Four(int line, int first) =>
        Vector128.Create<float>(
            _shares.AsSpan(Math.Max(0, ((uint)line < (uint)_slots.Length ? _slots[line] * _width : 0) + first), 4));

    /// <summary>The density in the bin that holds a place.</summary>
    public float At(ReadOnlySpan<float> place)
    {
        int line = 0;
        int first = 0;
        for (int axis = 0; axis < place.Length; axis++)
        {
            int bin = (int)Math.Clamp(MathF.Round((place[axis] - Frame.Origin[axis]) / Frame.Bin), 0, Frame.Shape[axis] - 1);
            line += bin * LineStrides[axis];
            first = axis == 0 ? bin : first;
        }

        return Line(line)[first];
    }

    /// <summary>The centre of a bin.</summary>
    public float[] Place(int line, int bin)
    {
        var place = new float[Frame.Dimensions];
        for (int axis = 0; axis < place.Length; axis++)
        {
            int along = axis == 0 ? bin : line / LineStrides[axis] % Frame.Shape[axis];
            place[axis] = Frame.Origin[axis] + (along * Frame.Bin);
        }

        return place;
    }

    private void Store(int line)
    {
        if (_slots[line] == 0)
        {
            _slots[line] = _lines.Count;
            _lines.Add(line);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillAndSmooth(List<int> occupied, Action<int, Span<float>> fill)
    {
        var raw = new float[_width + 2];
        foreach (int line in occupied)
        {
            fill(line, raw.AsSpan(1));
            for (int bin = 0; bin < _width; bin += Vector<float>.Count)
            {
                Vector<float> beside = new Vector<float>(raw, bin) + new Vector<float>(raw, bin + 2);
                ((Kept * new Vector<float>(raw, bin + 1)) + (Spilled * beside)).CopyTo(_shares, (_slots[line] * _width) + bin);
            }
        }
    }

    /// <summary>Smooths, in place, each unbroken run of lines along an axis that starts in this part of the slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SmoothAcross(int stride, int reached, int part)
    {
        Span<Vector<float>> previous = new float[_width].AsSpan().AsVectors();
        for (int first = Math.Max(1, (int)((long)reached * part / Parts)); first < (long)reached * (part + 1) / Parts; first++)
        {
            int line = _lines[first];
            previous.Clear();
            for (int slot = SlotWithin(line - stride, reached) == 0 ? first : 0; slot != 0; line += stride)
            {
                Span<Vector<float>> own = _shares.AsSpan(slot * _width, _width).AsVectors();
                slot = SlotWithin(line + stride, reached);
                Span<Vector<float>> next = _shares.AsSpan(slot * _width, _width).AsVectors();
                for (int i = 0; i < own.Length; i++)
                {
                    (own[i], previous[i]) = ((Kept * own[i]) + (Spilled * (previous[i] + next[i])), own[i]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotWithin(int line, int reached) => _slots[line] < reached ? _slots[line] : 0;
}

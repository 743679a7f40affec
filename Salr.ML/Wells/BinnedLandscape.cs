using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Statistics;
using Salr.ML.Particles;

namespace Salr.ML.Wells;

/// <summary>
/// The inverse of a binned density. Its gradient is not stored: particles visit few bins, and take differences there.
/// </summary>
internal sealed class BinnedLandscape : ILandscape
{
    private const int MostSlopes = 20_000;

    private readonly DensityGrid _grid;
    private readonly float _floor;
    private readonly float _forcePerSlope;
    private readonly List<(int Line, int Bin)> _inside = [];

    public BinnedLandscape(DensityGrid grid, double floor, WellOptions options)
    {
        _grid = grid;
        _floor = (float)floor;
        FindInside();

        // Every so many bins give the percentile as well as all do.
        int every = 1 + (_inside.Count / MostSlopes);
        var drops = new Vector128<float>[grid.Frame.Dimensions];
        var slopes = new float[_inside.Count / every];
        for (int i = 0; i < slopes.Length; i++)
        {
            Drops(_inside[i * every].Line, _inside[i * every].Bin, drops);
            slopes[i] = MathF.Sqrt(drops.Aggregate(0f, (sum, drop) => sum + (drop[1] * drop[1])));
        }

        float steep = ArrayStatistics.QuantileInplace(slopes, options.ForcePercentile / 100);
        _forcePerSlope = steep > 0 ? (float)options.ForceScale / steep : 0;
    }

    public double Floor => _floor;

    public double Potential(float[] place) => InverseDensity.Potential(_grid.At(place), _floor);

    public IReadOnlyList<float[]> Sites(double lowest, double highest)
    {
        var sites = new List<float[]>();
        foreach ((int line, int bin) in _inside)
        {
            float potential = InverseDensity.Potential(_grid.Line(line)[bin], _floor);
            if (potential >= lowest && potential <= highest)
            {
                sites.Add(_grid.Place(line, bin));
            }
        }

        return sites;
    }

    public IWell CreateWell(double scale) => new Well(this, (float)scale);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindInside()
    {
        var floor = new Vector<float>(_floor);
        foreach (int line in _grid.Lines)
        {
            ReadOnlySpan<float> densities = _grid.Line(line);
            for (int first = 0; first < densities.Length; first += Vector<float>.Count)
            {
                bool any = Vector.GreaterThanAny(new Vector<float>(densities[first..]), floor);
                for (int bin = first; any && bin < first + Vector<float>.Count; bin++)
                {
                    if (densities[bin] > _floor)
                    {
                        _inside.Add((line, bin));
                    }
                }
            }
        }
    }

    /// <summary>V in the bin before the given one, in that one, and in the two after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<float> Potentials(int line, int bin) => Vector128.Create(_floor)
        / Vector128.MaxNative(_grid.Four(line, bin - 1), Vector128.Create(_floor / InverseDensity.Highest));

    /// <summary>
    /// How far V falls across a bin (in lane 1) and across the next (lane 2), along each axis. The empty margins make a
    /// step off the end of a line harmless.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drops(int line, int bin, Span<Vector128<float>> drops)
    {
        Vector128<float> own = Potentials(line, bin);
        drops[0] = Vector128.Shuffle(own, Vector128.Create(0, 0, 1, 0)) - Vector128.Shuffle(own, Vector128.Create(0, 2, 3, 0));
        int[] strides = _grid.LineStrides;
        for (int axis = 1; axis < strides.Length; axis++)
        {
            drops[axis] = Potentials(line - strides[axis], bin) - Potentials(line + strides[axis], bin);
        }
    }

    /// <summary>
    /// Interpolates the force between bin centres. It keeps the differences around the cells last visited, which clumps
    /// share.
    /// </summary>
    private sealed class Well(BinnedLandscape landscape, float scale) : IWell
    {
        private readonly GridFrame _frame = landscape._grid.Frame;
        private readonly int[] _lineStrides = landscape._grid.LineStrides;
        private readonly int _cacheBits = CacheBits(landscape);
        private readonly int _corners = Corners(landscape);
        private readonly float _binsPerLength = 1 / (scale * landscape._grid.Frame.Bin);
        private readonly float[] _firstBins = [.. landscape._grid.Frame.Origin
            .Select(origin => origin / landscape._grid.Frame.Bin)];
        private readonly (int Line, int Bin)[] _cells = [.. Enumerable.Repeat((-1, -1), 1 << CacheBits(landscape))];
        private readonly float[] _drops =
            new float[(landscape._grid.Frame.Dimensions * Corners(landscape)) << CacheBits(landscape)];

        public int Dimensions { get; } = landscape._grid.Frame.Dimensions;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Force(ReadOnlySpan<float> positions, Span<float> forces, int count, int stride)
        {
            Span<float> weights = stackalloc float[_corners];
            for (int particle = 0; particle < count; particle++)
            {
                (int Line, int Bin) cell = Locate(positions[particle..], stride, weights);
                int slot = (int)(((uint)((cell.Line * _frame.Shape[0]) + cell.Bin) * 0x9E3779B1) >> (32 - _cacheBits));
                Span<float> drops = _drops.AsSpan(slot * Dimensions * _corners, Dimensions * _corners);
                if (cell != _cells[slot])
                {
                    _cells[slot] = cell;
                    ReadCorners(cell.Line, cell.Bin, drops);
                }

                for (int axis = 0; axis < Dimensions; axis++)
                {
                    forces[(axis * stride) + particle] = Lanes.Dot(weights.AsVectors(), drops[(axis * _corners)..].AsVectors());
                }
            }
        }

        /// <summary>Under four dimensions a miss costs little, and over five an entry is large.</summary>
        private static int CacheBits(BinnedLandscape landscape) => landscape._grid.Frame.Dimensions is 4 or 5 ? 11 : 8;

        private static int Corners(BinnedLandscape landscape) => Lanes.Pad(1 << landscape._grid.Frame.Dimensions);

        /// <summary>The lowest corner around a position, and each corner's share of the force there.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private (int Line, int Bin) Locate(ReadOnlySpan<float> position, int stride, Span<float> weights)
        {
            (int Line, int Bin) cell = (0, 0);
            weights[0] = landscape._forcePerSlope;
            for (int axis = 0, known = 1; axis < Dimensions; axis++, known *= 2)
            {
                float along = (position[axis * stride] * _binsPerLength) - _firstBins[axis];
                int below = Math.Clamp(float.ConvertToIntegerNative<int>(along), 0, _frame.Shape[axis] - 2);
                float beyond = float.ClampNative(along - below, 0, 1);
                cell = (cell.Line + (below * _lineStrides[axis]), axis == 0 ? below : cell.Bin);
                for (int corner = 0; corner < known; corner++)
                {
                    weights[known + corner] = weights[corner] * beyond;
                    weights[corner] *= 1 - beyond;
                }
            }

            return cell;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void ReadCorners(int line, int bin, Span<float> drops)
        {
            Span<Vector128<float>> atCorner = stackalloc Vector128<float>[Dimensions];
            for (int corner = 0; corner < 1 << Dimensions; corner += 2)
            {
                int cornerLine = line;
                for (int axis = 1; axis < Dimensions; axis++)
                {
                    cornerLine += ((corner >> axis) & 1) * _lineStrides[axis];
                }

                landscape.Drops(cornerLine, bin, atCorner);
                for (int axis = 0; axis < Dimensions; axis++)
                {
                    drops[(axis * _corners) + corner] = atCorner[axis][1];
                    drops[(axis * _corners) + corner + 1] = atCorner[axis][2];
                }
            }
        }
    }
}

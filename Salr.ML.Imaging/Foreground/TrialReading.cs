using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Foreground.Network;

namespace Salr.ML.Imaging.Foreground;

/// <summary>A field read at one magnification, in the few windows that hold most stain.</summary>
/// <param name="Explained">The share of the stained area that lies in nuclei of a size that suits the magnification.</param>
/// <param name="Radius">Of the typical one among them, in the image's pixels.</param>
/// <param name="Contrast">Their median height.</param>
internal readonly record struct TrialReading(double Explained, double Radius, float Contrast)
{
    /// <summary>What rises to this share of a typical nucleus is stained.</summary>
    private const float Stained = 0.5f;

    private const int WindowSide = 96;
    private const int MostWindows = 3;

    // In deviations of the noise times pixels of radius. The spots that are picked out of pure noise reach about half of it.
    private const double LeastVisibility = 12;

    // So much stain, in nuclei, is taken as unexplained beforehand. From afar a colony or an embryo looks like one nucleus.
    private const double Doubt = 2;

    /// <param name="excerpts">The field.</param>
    /// <param name="step">The width of the network's pixels, in the image's.</param>
    /// <param name="stain">The kind of stain.</param>
    /// <param name="workers">Threads and cancellation.</param>
    /// <param name="contrastOf">Gives the contrast to read the windows at, or null if there is nothing to read.</param>
    public static TrialReading Of(Excerpt[] excerpts, double step, Stain stain, Workers workers, Func<Plane[], float?> contrastOf)
    {
        Plane[] windows =
        [
            .. (from excerpt in excerpts
                from tile in Tile.Cover(excerpt.Pixels.Extent, (int)Math.Ceiling(WindowSide * step), margin: 0)
                orderby excerpt.StainIn(tile.Core) descending
                select (excerpt, tile.Core))
                .Take(MostWindows).Select(window => NucleusNetwork.Heights(window.excerpt.Shrunk(window.Core, step))),
        ];
        if (contrastOf(windows) is not { } rough)
        {
            return default;
        }

        Findings[] found =
            workers.Map(windows.Length, i => new Findings(windows[i], NucleusNetwork.Read(windows[i], rough, stain)));
        (double Area, double Weight)[] nuclei = [.. found.SelectMany(window => window.Nuclei())];
        if (nuclei.Length == 0)
        {
            return default;
        }

        (float Height, float Belief)[] within = [.. found.SelectMany(window => window.Within())];
        float median =
            (float)Math.Max(rough / 100, Statistics.Quantile(within, pixel => pixel.Height, pixel => pixel.Belief, 0.5));
        double radius =
            step * Ball.Radius(Statistics.Quantile(nuclei, nucleus => nucleus.Area, nucleus => nucleus.Weight, 0.5), 2);
        if (!StandsOut(median, radius, [.. found.SelectMany(window => window.Ground())]))
        {
            return default;
        }

        (double Stained, double Explained)[] areas =
            Array.ConvertAll(found, window => window.AreaOver(Stained * Math.Max(median, rough)));
        double prior = Doubt * Ball.Volume(NucleusNetwork.WorkingRadius, 2);
        return new TrialReading(areas.Sum(area => area.Explained) / (prior + areas.Sum(area => area.Stained)), radius, median);
    }

    /// <summary>
    /// Rose's criterion: a spot can be told from noise if its contrast over the noise, times its size, is large. The noise is
    /// taken from the ground's darker half, which missed nuclei do not reach.
    /// </summary>
    private static bool StandsOut(float height, double radius, float[] ground)
    {
        const double BelowOneDeviation = 0.16;
        Array.Sort(ground);
        float level = ground.ElementAtOrDefault(ground.Length / 2);
        float noise = level - ground.ElementAtOrDefault((int)(BelowOneDeviation * ground.Length));
        return (height - level) * radius > LeastVisibility * noise;
    }

    /// <summary>The pieces of one window, and the network's belief in each pixel.</summary>
    private sealed class Findings
    {
        private const int FewestPixels = 8;

        // Most of a window lies under these log odds, which are not worth an exponential.
        private const float NoBelief = -6;

        private readonly float[] _heights;
        private readonly float[] _belief;
        private readonly int[] _pieces;
        private readonly int _count;

        public Findings(Plane window, Reading reading)
        {
            _heights = window.Values;
            _pieces = Pieces.Label(reading, out _count);
            _belief = reading.RightSize.Values;
            for (int i = 0; i < _belief.Length; i++)
            {
                _belief[i] = _belief[i] < NoBelief ? 0 : Reading.ShareOf(_belief[i]);
            }
        }

        /// <summary>
        /// Weighed nearly by area, whole nuclei outvote specks and those that the window cuts. A piece that fills most of
        /// the window is the dome of uneven light.
        /// </summary>
        public IEnumerable<(double Area, double Weight)> Nuclei()
        {
            var areas = new double[_count + 1];
            var beliefs = new double[_count + 1];
            for (int i = 0; i < _pieces.Length; i++)
            {
                areas[_pieces[i]]++;
                beliefs[_pieces[i]] += _belief[i];
            }

            return Enumerable.Range(1, _count).Where(piece => areas[piece] > FewestPixels && areas[piece] < _pieces.Length / 2)
                .Select(piece => (areas[piece], beliefs[piece] / Math.Pow(areas[piece], 0.3)));
        }

        /// <summary>A sample of the pixels in the pieces.</summary>
        public List<(float Height, float Belief)> Within()
        {
            var sample = new List<(float, float)>();
            for (int i = 0, seen = 0; i < _pieces.Length; i++)
            {
                if (_pieces[i] != 0 && seen++ % FewestPixels == 0)
                {
                    sample.Add((_heights[i], _belief[i]));
                }
            }

            return sample;
        }

        /// <summary>A sample of the heights outside the pieces.</summary>
        public List<float> Ground()
        {
            const int Stride = 29;
            var sample = new List<float>();
            for (int i = 0; i < _pieces.Length; i += Stride)
            {
                if (_pieces[i] == 0)
                {
                    sample.Add(_heights[i]);
                }
            }

            return sample;
        }

        public (double Stained, double Explained) AreaOver(float level)
        {
            (double stained, double explained) = (0, 0);
            for (int i = 0; i < _pieces.Length; i++)
            {
                if (_heights[i] > level || _pieces[i] != 0)
                {
                    stained++;
                    explained += _belief[i];
                }
            }

            return (stained, explained);
        }
    }
}

using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Synthetic;

/// <summary>Paints nuclei: which of them owns each pixel, and the light of their stain.</summary>
internal sealed class Chromatin
{
    private readonly SyntheticNucleiOptions _options;
    private readonly Specimen _specimen;
    private readonly DrawnNucleus[] _nuclei;
    private readonly Extent _extent;

    // At each pixel, how far outside the nearest nucleus it lies, and the next nearest, in typical radii.
    private readonly float[] _nearest;
    private readonly float[] _next;

    public Chromatin(SyntheticNucleiOptions options, DrawnNucleus[] nuclei)
    {
        (_options, _specimen, _nuclei) = (options, options.Specimen, nuclei);
        _extent = new Extent(options.Width, options.Height);
        Labels = new int[_extent.Count];
        _nearest = new Plane(_extent).Values;
        _next = new Plane(_extent).Values;
        Array.Fill(_nearest, 1);
        Array.Fill(_next, 1);
        for (int index = 0; index < nuclei.Length; index++)
        {
            Claim(index + 1);
        }
    }

    /// <summary>Each pixel's nucleus, from 1.</summary>
    public int[] Labels { get; }

    /// <summary>The light of all the nuclei, of which a typical one has about 1.</summary>
    public Plane Paint(SeededRandom random)
    {
        Plane grain = random.Texture(_extent, _specimen.Grain * _options.Radius);
        Plane swell = random.Texture(_extent, 0.6 * _options.Radius);
        TensorPrimitives.MultiplyAdd(swell.Values, (float)random.Between(0.3, 1), grain.Values, grain.Values);
        Plane spots = Spots(random);
        var focused = new Plane(_extent);
        var unfocused = new Plane(_extent);
        foreach (DrawnNucleus nucleus in _nuclei)
        {
            Paint(nucleus, grain.Values, spots.Values, random.Chance(_specimen.Unfocused) ? unfocused : focused, random);
        }

        unfocused = Gaussian.Blur(unfocused, random.Between(0.1, 0.24) * _options.Radius, VoxelSpacing.Cubic);
        TensorPrimitives.Add(focused.Values, unfocused.Values, focused.Values);
        return focused;
    }

    private float Outside(Blob outline, float level) => (level - 1) * (float)(outline.Radius / _options.Radius);

    private void Claim(int label)
    {
        Blob outline = _nuclei[label - 1].Outline;
        outline.Visit(_extent, 1, (i, level) =>
        {
            float outside = Outside(outline, level);
            _next[i] = Math.Min(_next[i], Math.Max(_nearest[i], outside));
            if (outside < _nearest[i])
            {
                _nearest[i] = outside;
                Labels[i] = outside < 0 ? label : 0;
            }
        });
    }

    private double Brightness(DrawnNucleus nucleus, SeededRandom random)
    {
        // Most nuclei are near the middle of the range, and a small one packs its DNA more tightly.
        double usual = Math.Pow(_options.BrightnessSpread, (random.NextDouble() + random.NextDouble() - 1) / 2)
            * Math.Pow(_options.Radius / nucleus.Outline.Radius, 0.3);
        double excess = random.Factor(2, 16);
        return random.Chance(_specimen.Blazing) ? usual * excess : nucleus.IsMitotic ? usual * Math.Sqrt(excess) * 0.8 : usual;
    }

    private void Paint(DrawnNucleus nucleus, float[] grain, float[] spots, Plane light, SeededRandom random)
    {
        Blob outline = nucleus.Outline;
        float brightness = (float)Brightness(nucleus, random);
        float texture = (float)(nucleus.IsMitotic ? random.Between(0.15, 0.5) : _specimen.Texture * random.Factor(0.6, 1.5));
        float hollowness = nucleus.IsMitotic ? 0 : (float)(_specimen.Hollowness * Math.Min(1, random.Between(-0.3, 1.5)));
        float envelope = (float)random.Between(0.2, 0.45);
        float line = (float)Math.Min(1, _specimen.ContactLine * random.Between(0.4, 1.6));
        float dome = (float)_specimen.Dome;
        outline.Visit(_extent, 1, (i, level) =>
        {
            float thickness = 1 + (dome * ((1.5f * MathF.Sqrt(Math.Max(0, 1 - (level * level)))) - 1));
            float filling = 1 - (hollowness * Math.Clamp((((1 - level) / envelope) - 0.4f) * 1.5f, 0, 1));
            float stain = Math.Max(0.05f, (filling * Math.Max(0.1f, 1 + (texture * grain[i]))) + spots[i]);
            light.Values[i] += brightness * thickness * stain * outline.Cover(level) * Share(i, Outside(outline, level), line);
        });
    }

    /// <summary>How much of a nucleus's light is left at a pixel that a neighbour may press on.</summary>
    private float Share(int i, float outside, float line)
    {
        const float LineWidth = 0.3f;
        if (_specimen.Overlaps)
        {
            return 1;
        }

        float lead = (outside <= _nearest[i] ? _next[i] : _nearest[i]) - outside;
        float own = Math.Clamp(0.5f + (lead * (float)_options.Radius / 2), 0, 1);
        return own * (1 - (line * Math.Clamp(1 - (lead / LineWidth), 0, 1)));
    }

    /// <summary>Chromocentres, which add light, and nucleoli, which take it away.</summary>
    private Plane Spots(SeededRandom random)
    {
        var spots = new Plane(_extent);
        double many = random.Factor(2.5, 20) * Math.Min(1, 0.15 / _specimen.SpotSize);
        foreach (DrawnNucleus nucleus in _nuclei)
        {
            Scatter(nucleus.Outline, _options.Chromocentres, many, _specimen.SpotSize, 0.9);
            Scatter(nucleus.Outline, -_options.Nucleoli, 1.7, 0.24, 0.6);
        }

        return spots;

        void Scatter(Blob outline, double height, double count, double size, double within)
        {
            for (int left = height == 0 ? 0 : random.Count(count); left > 0; left--)
            {
                double radius = size * outline.Radius * random.Factor(0.6, 1.5);
                var spot = new Blob(outline.PointInside(random, within), radius, random.Factor(1, 1.7), random.Between(0, 4));
                spot.AddTo(spots, height * random.Between(0.5, 1.2), (float)Math.Max(1, radius));
            }
        }
    }
}

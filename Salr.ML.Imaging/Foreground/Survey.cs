using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Foreground.Network;

namespace Salr.ML.Imaging.Foreground;

/// <summary>
/// The size and the brightness of a field's typical nucleus. The field is read at each magnification, by halves, and the
/// reading that best explains its stained area as nuclei gives both.
/// </summary>
/// <param name="Signal">The field.</param>
/// <param name="Excerpts">The parts of it that were looked at.</param>
/// <param name="Radius">Of a typical nucleus, in pixel widths.</param>
/// <param name="Contrast">Of a typical nucleus over the background.</param>
/// <param name="Explained">The share of the stained area that looks like nuclei of that size.</param>
internal sealed record Survey(NuclearSignal Signal, Excerpt[] Excerpts, double Radius, float Contrast, double Explained)
{
    // A reading that explains this share of the stain is kept without a look at finer ones.
    private const double Convincing = 0.7;

    // With less than this, the field may be upside down. Nearly all are bright on dark, so the other way must lead by a margin.
    private const double Plausible = 0.5;
    private const double Lead = 0.2;

    // A field that is skewed this far to the bright side has a dark ground, however much its gaps look like nuclei.
    private const double BrightTail = 0.7;

    // With less than this, there are no nuclei.
    private const double LeastExplained = 0.03;

    // The last reading expects nuclei this much dimmer than those found, so that a few bright ones cannot hide the rest.
    private const float Dimmer = 0.4f;

    // The one magnified reading, for nuclei of radius 3 to 5.
    private const double FinestStep = 0.6;

    /// <summary>Surveys an image, or gives null if no reading finds nuclei in it.</summary>
    public static Survey? Of(NuclearSignal signal, double? radius, Workers workers) =>
        Of(signal, Excerpt.Busiest(signal, workers), radius, workers);

    /// <summary>Surveys an image as it is, and upside down too if that is not plausible.</summary>
    public static Survey? EitherWayUp(NuclearSignal signal, double? radius, Workers workers)
    {
        Excerpt[] excerpts = Excerpt.Busiest(signal, workers);
        Survey? upright = Of(signal, excerpts, radius, workers);
        double explained = upright?.Explained ?? 0;
        if (explained > Plausible || excerpts[0].Skewness() > BrightTail)
        {
            return upright;
        }

        Survey? inverted = Of(new InvertedSignal(signal), radius, workers);
        return inverted?.Explained > Math.Max(Plausible, explained + Lead) ? inverted : upright;
    }

    private static Survey? Of(NuclearSignal signal, Excerpt[] excerpts, double? radius, Workers workers)
    {
        TrialReading best = default;
        double[] steps = radius is { } given ? [given / NucleusNetwork.WorkingRadius] : [.. Steps(excerpts[0].Place.Extent)];
        foreach (TrialReading trial in
            from guess in Guesses(signal.Stain)
            from step in steps
            select TrialReading.Of(excerpts, step, signal.Stain, workers, guess))
        {
            best = trial.Explained > best.Explained ? trial : best;
            if (best.Explained > Convincing)
            {
                break;
            }
        }

        if (best.Explained < LeastExplained)
        {
            return null;
        }

        float expected = best.Contrast * (signal.Stain == Stain.Fluorescence ? Dimmer : 1);
        TrialReading last = TrialReading.Of(
            excerpts, (radius ?? best.Radius) / NucleusNetwork.WorkingRadius, signal.Stain, workers, _ => expected);
        return last.Explained < LeastExplained
            ? null
            : new Survey(signal, excerpts, radius ?? last.Radius, last.Contrast, Math.Max(best.Explained, last.Explained));
    }

    /// <summary>
    /// Debris may outshine fluorescent nuclei by any factor. Nothing takes up much more haematoxylin than they do.
    /// </summary>
    private static Func<Plane[], float?>[] Guesses(Stain stain) =>
        stain == Stain.Fluorescence ? [RoughContrast.OfBrightest, RoughContrast.OfTheRest] : [RoughContrast.OfBrightest];

    /// <summary>From the coarsest at which the excerpt can hold a few nuclei to the finest.</summary>
    private static IEnumerable<double> Steps(Extent excerpt)
    {
        double coarsest = Math.Min(excerpt.Width, excerpt.Height) / (2.5 * NucleusNetwork.WorkingRadius);
        for (int halvings = (int)Math.Log2(Math.Max(1, coarsest)); halvings >= 0; halvings--)
        {
            yield return 1 << halvings;
        }

        yield return FinestStep;
    }
}

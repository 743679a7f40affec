using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Foreground;

namespace Salr.ML.Imaging.Quality;

/// <summary>Measures a field against the nuclei that were found in it.</summary>
internal sealed class FieldFigures(NuclearSignal signal, int[] labels)
{
    private const int MostNuclei = 400;
    private const int CellsInRadius = 4;

    // As a share of a typical nucleus. Less would count more dim nuclei that were missed, and more cytoplasm too.
    private const float Stained = 0.4f;

    // An edge's rise is taken over these distances to each side of the outline, in radii.
    private const double Near = 0.15;
    private const double Far = 0.6;

    private readonly Extent _extent = signal.Extent;

    /// <summary>How much of each edge's rise lies close to the outline, beyond an even slope's share; the median.</summary>
    public double? Focus(Nucleus[] nuclei, double radius)
    {
        const double EvenSlope = Near / Far;
        double[] shares =
        [
            .. from nucleus in Some(nuclei)
            from direction in (int[])[-1, 1]
            let share = NearShareOfRise(nucleus, direction, radius)
            where share is not null
            orderby share
            select share.Value,
        ];
        return shares.Length == 0 ? null : Math.Clamp((shares[shares.Length / 2] - EvenSlope) / (1 - EvenSlope), 0, 1);
    }

    /// <summary>The share of the pixels across the middles of the nuclei that lie on a plateau at the highest value.</summary>
    public double? Saturated(Nucleus[] nuclei)
    {
        var values = new List<float>();
        foreach (Nucleus nucleus in Some(nuclei))
        {
            (int first, int last) = (EndOf(nucleus, -1), EndOf(nucleus, 1));
            var row = new float[last - first + 1];
            signal.ReadRow(RowOf(nucleus) + first, row);
            values.AddRange(row);
        }

        float highest = values.DefaultIfEmpty().Max();

        // Clipping piles pixels on one value.
        // With little noise the next value down is common too, and the pile is what exceeds it.
        float next = values.Where(value => value < highest).DefaultIfEmpty(float.NaN).Max();
        int pile = values.Count(value => value == highest) - Math.Max(1, values.Count(value => value == next));
        return values.Count == 0 ? null : Math.Max(0.0, pile) / values.Count;
    }

    /// <summary>Of what rises to a fair share of a typical nucleus in the survey's excerpts, the share that is in none.</summary>
    public double? Unexplained(Survey survey)
    {
        (long stained, long unexplained) = (0, 0);
        double step = Math.Max(1, survey.Radius / CellsInRadius);
        foreach (Excerpt excerpt in survey.Excerpts)
        {
            Plane cells = new Resampling(step, step).Apply(excerpt.Pixels);
            float[] ground = Morphology.Open(cells, 3 * CellsInRadius).Values;
            Plane inside = Inside(excerpt.Place, cells.Extent, step);

            // A bright nucleus's glow is no sign of a missed one.
            float[] near = Morphology.Dilate(inside, 1).Values;
            float level = Stained * survey.Contrast;
            for (int i = 0; i < ground.Length; i++)
            {
                bool isStray = near[i] == 0 && cells.Values[i] - ground[i] > level;
                unexplained += isStray ? 1 : 0;
                stained += isStray || inside.Values[i] > 0 ? 1 : 0;
            }
        }

        return stained == 0 ? null : (double)unexplained / stained;
    }

    private static IEnumerable<Nucleus> Some(Nucleus[] nuclei) =>
        nuclei.Where((_, index) => index % (1 + (nuclei.Length / MostNuclei)) == 0);

    private static float Interpolate(float[] row, double place) =>
        float.Lerp(row[(int)place], row[(int)place + 1], (float)(place % 1));

    /// <summary>1 where an excerpt shows a nucleus, and 0 elsewhere.</summary>
    private Plane Inside(Crop place, Extent cells, double step)
    {
        int Source(int index, int length) => Math.Min(length - 1, (int)((index + 0.5) * step));
        int[] columns = [.. Enumerable.Range(0, cells.Width).Select(x => Source(x, place.Extent.Width))];
        var inside = new Plane(cells);
        for (int y = 0; y < cells.Height; y++)
        {
            int start = _extent.IndexOf(place.X, place.Y + Source(y, place.Extent.Height), place.Z);
            Span<float> row = inside.Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = labels[start + columns[x]] == 0 ? 0 : 1;
            }
        }

        return inside;
    }

    private int RowOf(Nucleus nucleus) => _extent.IndexOf(0, (int)Math.Round(nucleus.Y), (int)Math.Round(nucleus.Z));

    /// <summary>A nucleus's last column to one side of its centre.</summary>
    private int EndOf(Nucleus nucleus, int direction)
    {
        int x = (int)Math.Round(nucleus.X);
        while (x + direction >= 0 && x + direction < _extent.Width && labels[RowOf(nucleus) + x + direction] == nucleus.Label)
        {
            x += direction;
        }

        return x;
    }

    /// <summary>Null where the edge faces a neighbour or the field's border.</summary>
    private double? NearShareOfRise(Nucleus nucleus, int direction, double radius)
    {
        int reach = (int)(Far * radius) + 2;
        int end = EndOf(nucleus, direction);
        if (end < reach || end + reach >= _extent.Width || labels[RowOf(nucleus) + end + (direction * reach)] != 0)
        {
            return null;
        }

        var row = new float[(2 * reach) + 1];
        signal.ReadRow(RowOf(nucleus) + end - reach, row);
        double outline = reach + (direction / 2.0);
        double Rise(double radii) =>
            Interpolate(row, outline - (direction * radii * radius)) - Interpolate(row, outline + (direction * radii * radius));
        return Rise(Far) > 0 ? Rise(Near) / Rise(Far) : null;
    }
}

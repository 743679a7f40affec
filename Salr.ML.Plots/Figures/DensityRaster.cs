using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Profiles;
using ScottPlot;

namespace Salr.ML.Plots.Figures;

/// <summary>
/// A grid in which each cell goes to the cluster that has the largest share of its own rows there, and is shaded against
/// that cluster's peak. By plain counts, a common cluster would paint over a rare one.
/// </summary>
internal sealed class DensityRaster
{
    public const int Side = 190;

    /// <summary>How strong the colour of a lone row is. Fainter shows density better, and the tails worse.</summary>
    private const double Faintest = 0.3;

    /// <summary>Few shades keep the PNG small, and the eye tells no more apart.</summary>
    private const int Shades = 8;

    private readonly double[] _shares = new double[Side * Side];
    private readonly Color[] _colors = [.. Enumerable.Repeat(Colors.White, Side * Side)];

    public DensityRaster(IEnumerable<ClusterProfile> clusters, FeaturePair pair, CoordinateRect area)
    {
        foreach (ClusterProfile cluster in clusters)
        {
            Paint(Bin(cluster, pair, area), Style.ColorOf(cluster.Cluster.Label), cluster.Rows.Length);
        }
    }

    public Color ColorOf(int cell) => _colors[cell];

    private static double[] Bin(ClusterProfile cluster, FeaturePair pair, CoordinateRect area)
    {
        var shares = new double[Side * Side];
        for (int row = 0; row < cluster.Rows.Length; row++)
        {
            double x = (cluster.Rows[row][pair.X] - area.Left) / area.Width * Side;
            double y = (cluster.Rows[row][pair.Y] - area.Bottom) / area.Height * Side;

            // The border stays empty, so that every filled cell has all its neighbours.
            if (x is >= 1 and < Side - 1 && y is >= 1 and < Side - 1)
            {
                shares[((int)y * Side) + (int)x] += cluster.Weights[row] / cluster.Weight;
            }
        }

        return shares;
    }

    private static double Around(double[] shares, int cell)
    {
        double sum = 0;
        for (int middle = cell - Side; middle <= cell + Side; middle += Side)
        {
            sum += shares[middle - 1] + shares[middle] + shares[middle + 1];
        }

        return sum;
    }

    private void Paint(double[] shares, Color color, int rows)
    {
        double[] smooth = [.. shares.Select((share, cell) => share > 0 ? Around(shares, cell) : 0)];
        double peak = Math.Log(1 + (rows * smooth.Max()));
        for (int cell = 0; cell < smooth.Length; cell++)
        {
            if (smooth[cell] > _shares[cell])
            {
                double level = Math.Round(Shades * Math.Pow(Math.Log(1 + (rows * smooth[cell])) / peak, 2)) / Shades;
                _shares[cell] = smooth[cell];
                _colors[cell] = Colors.White.MixedWith(color, Faintest + ((1 - Faintest) * level));
            }
        }
    }
}

using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Profiles;
using ScottPlot;
using ScottPlot.Plottables;

namespace Salr.ML.Plots.Figures;

/// <summary>Clusters across, and a dot for each sample's share of each, on a scale of powers of ten.</summary>
internal sealed class SharePlot
{
    /// <summary>As many as there are colours.</summary>
    public const int MostGroups = 10;

    private const int WidestArea = 900;
    private const int AreaHeight = 320;
    private const int LeastGroupWidth = 20;
    private const int LongestName = 24;

    /// <summary>The part of a cluster's width that its groups fill.</summary>
    private const double Filled = 0.8;

    /// <summary>How far below the smallest share, in powers of ten, the line of zeros is drawn.</summary>
    private const double ZeroGap = 0.3;

    private readonly ShareProfile _profile;
    private readonly GroupShares[] _groups;
    private readonly SalrCluster[] _clusters;
    private readonly Plot _plot = Style.NewPlot("", "share of a sample");
    private readonly double _lowest;
    private readonly double _highest;
    private readonly bool _hasZeros;

    private SharePlot(ShareProfile profile, GroupShares[] groups, SalrCluster[] clusters)
    {
        _profile = profile;
        _groups = groups;
        _clusters = clusters;
        double[] shares = [.. groups.SelectMany(group => clusters.SelectMany(cluster => SharesOf(group, cluster)))];
        double[] logs = [.. shares.Where(share => share > 0).DefaultIfEmpty(1).Select(Math.Log10)];
        _highest = logs.Max();
        _lowest = Math.Min(logs.Min(), _highest - 1);
        _hasZeros = shares.Contains(0);
    }

    /// <summary>As many figures as the clusters fill. The first holds those that changed most surely.</summary>
    public static IEnumerable<Figure> Draw(ShareProfile profile)
    {
        if (profile.Groups.Length == 0)
        {
            return [];
        }

        IEnumerable<string?> wanted =
            [profile.Control, .. profile.Changes.Select(change => change.Group), .. profile.Groups.Select(group => group.Name)];
        HashSet<string> shown = [.. wanted.OfType<string>().Distinct().Take(MostGroups)];
        GroupShares[] groups = Array.FindAll(profile.Groups, group => shown.Contains(group.Name));
        IReadOnlyList<SalrCluster> all = profile.Model.Clusters;
        int fitting = WidestArea / (LeastGroupWidth * (groups.Length + 1));
        return profile.Changes.Where(ShareProfile.IsFound).Select(change => all[(int)change.Cluster - 1]).Union(all)
            .Chunk((int)Math.Ceiling(all.Count / Math.Ceiling((double)all.Count / fitting)))
            .Select(clusters => new SharePlot(profile, groups, [.. clusters.OrderBy(cluster => cluster.Label)]).ToFigure());
    }

    private static IEnumerable<double> SharesOf(GroupShares group, SalrCluster cluster) =>
        group.Shares.Select(sample => sample[cluster.Label - 1]);

    private double HeightOf(double share) => share > 0 ? Math.Max(_lowest, Math.Log10(share)) : _lowest - ZeroGap;

    private Figure ToFigure()
    {
        for (int group = 0; group < _groups.Length; group++)
        {
            AddGroup(group);
        }

        foreach (int border in Enumerable.Range(1, _clusters.Length - 1))
        {
            _plot.MoveToBack(_plot.Add.VerticalLine(border - 0.5, width: 1, Color.FromHex("#DDE2E6")));
        }

        double margin = 0.05 * (_highest - _lowest);
        _plot.Axes.SetLimits(
            -0.5, _clusters.Length - 0.5, (_hasZeros ? HeightOf(0) : _lowest) - margin, _highest + (2.5 * margin));
        MarkShares();
        int clusterWidth = Math.Min(WidestArea / _clusters.Length, 60 * (_groups.Length + 1));
        string[] names = [.. _clusters.Select(cluster => $"{cluster.Label}: {Style.Shorten(cluster.Name, LongestName)}")];
        (int below, int left) = Style.NameAlongBottom(_plot, names, clusterWidth);
        int right = _groups.Length > 1 ? ShowKey() : 20;
        var padding = new PixelPadding(Math.Max(80, left - (clusterWidth / 2)), right, below, 14);
        _plot.Layout.Fixed(padding);
        return new Figure(
            _plot,
            "Each sample's share of each cluster",
            (clusterWidth * _clusters.Length) + (int)padding.Horizontal,
            AreaHeight + (int)padding.Vertical);
    }

    private void AddGroup(int index)
    {
        GroupShares group = _groups[index];
        double width = Filled / _groups.Length;

        // The last colour is grey, and goes to the control.
        int first = _groups[0].Name == _profile.Control ? MostGroups : 1;
        Color color = Style.ColorOf((uint)(first + index));
        List<Coordinates> dots = [];
        foreach ((int place, SalrCluster cluster) in _clusters.Index())
        {
            double middle = place - (Filled / 2) + ((index + 0.5) * width);
            double[] shares = [.. SharesOf(group, cluster)];
            dots.AddRange(shares.Select((share, sample) =>
                new Coordinates(middle + (0.6 * width * (((sample + 0.5) / shares.Length) - 0.5)), HeightOf(share))));
            LinePlot mean = _plot.Add.Line(
                middle - (0.42 * width), HeightOf(shares.Average()), middle + (0.42 * width), HeightOf(shares.Average()));
            mean.LineColor = color;
            mean.LineWidth = 2;
            if (_profile.Changes.Any(own => own.Cluster == cluster.Label && own.Group == group.Name && ShareProfile.IsFound(own)))
            {
                Text star = Style.AddText(_plot, "*", middle, HeightOf(shares.Max()), Style.Ink);
                star.LabelFontSize = 26;
                star.OffsetY = -10;
            }
        }

        _plot.Add.Markers(dots.ToArray(), MarkerShape.FilledCircle, group.Shares.Length > 20 ? 4 : 6, color.WithAlpha(0.75))
            .LegendText = _groups.Length > 1 ? Style.Shorten(group.Name, LongestName) : "";
    }

    private void MarkShares()
    {
        double[] steps = _highest - _lowest > 3 ? [1] : [1, 2, 5];
        IEnumerable<double> marks = Enumerable.Range(-12, 13)
            .SelectMany(power => steps.Select(step => step * Math.Pow(10, power)))
            .Where(share => Math.Log10(share) >= _lowest && Math.Log10(share) <= _highest + 0.05);
        double[] shares = [.. _hasZeros ? marks.Prepend(0) : marks];
        _plot.Axes.Left.SetTicks(
            Array.ConvertAll(shares, share => share > 0 ? Math.Log10(share) : HeightOf(0)),
            Array.ConvertAll(shares, share => $"{Words.Brief(100 * share)}%"));
    }

    /// <summary>Puts the key beside the plot, and says how much room it needs.</summary>
    private int ShowKey()
    {
        const int PixelsPerLetter = 8;
        _plot.Legend.FontName = BundledFont.Instance.For(string.Concat(_groups.Select(group => group.Name)));
        _plot.ShowLegend(Edge.Right);
        return 70 + (PixelsPerLetter * _groups.Max(group => Math.Min(LongestName, group.Name.Length)));
    }
}

namespace Salr.ML.Mixtures;

/// <summary>A mixture of full-covariance components that expectation-maximisation (EM) fits to a set of points.</summary>
internal sealed class Mixture
{
    /// <summary>Rounds of EM between two tries of every component on every point. Fewer leave a rare group unfound.</summary>
    public const int RoundsPerSweep = 5;

    private readonly PointSet _points;
    private readonly Workers _workers;
    private readonly Memberships _memberships;
    private readonly double _ridge;
    private Shares[]? _shares;

    /// <summary>Starts from the given components. The ridge is that of <see cref="Shrinkage"/>.</summary>
    public Mixture(PointSet points, Moments[] components, Workers workers, double ridge = 0)
    {
        _ridge = ridge;
        _points = points;
        _workers = workers;
        Tails = Tails.For(points.Dimensions);
        _memberships = new Memberships(points, Tails, workers);
        Reset([.. Enumerable.Range(0, components.Length)], components);
    }

    public Tails Tails { get; }

    /// <summary>For each component, the number of the one that it started as.</summary>
    public int[] Origins { get; private set; } = [];

    public Moments[] Moments { get; private set; } = [];

    public Component[] Components { get; private set; } = [];

    public int Count => Origins.Length;

    /// <summary>Starts with a component for each group of points. None may be empty.</summary>
    public static Mixture OfGroups(PointSet points, IReadOnlyList<int[]> groups, Workers workers, double ridge = 0) =>
        new(points, workers.Map(groups.Count, group => Mixtures.Moments.Of(points.Subset(groups[group]))), workers, ridge);

    /// <summary>Replaces the components.</summary>
    public void Reset(int[] origins, Moments[] moments)
    {
        var shrinkage = new Shrinkage(moments, _ridge);
        _shares = null;
        Origins = origins;
        Moments = moments;
        Components = _workers.Map(moments.Length, component => shrinkage.Fit(moments[component]));
    }

    /// <summary>
    /// Runs rounds of EM, in which each component keeps to the points that were near it in the first. A component left with
    /// fewer than <paramref name="fewestRows"/> is dropped.
    /// </summary>
    public void Improve(int rounds, double fewestRows)
    {
        Shares[]? members = null;
        for (int round = 0; round < rounds && Count > 1; round++)
        {
            Shares[] all = members is null ? Shares() : _memberships.Update(Components, members);
            Moments[] moments = _workers.Map(Count, i => _memberships.MomentsOf(all[i], Components[i].Mean));
            double enough = Math.Min(fewestRows, moments.Max(component => component.Rows));
            int[] kept = [.. Enumerable.Range(0, Count).Where(i => moments[i].Rows >= enough && moments[i].Weight > 0)];
            members = Array.ConvertAll(kept, i => all[i]);
            Reset(Array.ConvertAll(kept, i => Origins[i]), Array.ConvertAll(kept, i => moments[i]));
        }
    }

    /// <summary>Each component's shares of the points.</summary>
    public Shares[] Shares() => _shares ??= _memberships.Sweep(Components).Shares;

    /// <summary>The weighted sum of the logarithm of the density at the points, up to a constant.</summary>
    public double LogLikelihood() => _memberships.Sweep(Components).LogLikelihood
        - (_points.TotalWeight * Math.Log(Moments.Sum(component => component.Weight)));

    /// <summary>For each component, the points at which it is the likeliest.</summary>
    public int[][] Members()
    {
        Shares[] shares = Shares();
        var labels = new int[_points.Count];
        var best = new float[_points.Count];
        for (int component = 0; component < shares.Length; component++)
        {
            (int[] own, float[] values) = shares[component];
            for (int i = 0; i < own.Length; i++)
            {
                if (values[i] > best[own[i]])
                {
                    best[own[i]] = values[i];
                    labels[own[i]] = component;
                }
            }
        }

        return PointSet.Members(labels, Count);
    }
}

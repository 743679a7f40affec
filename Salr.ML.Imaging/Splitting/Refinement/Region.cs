namespace Salr.ML.Imaging;

/// <summary>The share of a clump that one would-be nucleus takes.</summary>
/// <param name="Inner">Its inner points.</param>
/// <param name="Outline">Its outline points.</param>
/// <param name="Body">The ellipsoid with the moments of its inner points.</param>
/// <param name="Shape">The ellipsoid that follows its outline.</param>
internal sealed record Share(int[] Inner, int[] Outline, Ellipsoid Body, Ellipsoid Shape);

/// <summary>Divides some of a clump's points among ellipsoids, by turns giving out the points and refitting the shapes.</summary>
internal sealed class Region(ClumpSamples samples)
{
    /// <summary>Rounds that fit by moments, which find their way from a poor start.</summary>
    private const int MomentRounds = 5;

    /// <summary>Later rounds that fit the outline too, which draw the cuts into the notches.</summary>
    private const int OutlineRounds = 2;

    private readonly OwnedPoints _inner = new(samples.Inner.Length, samples.Dimensions);
    private readonly OwnedPoints _outline = new(samples.Outline.Length, samples.Dimensions);

    public void Clear()
    {
        _inner.Clear();
        _outline.Clear();
    }

    public void Add(ReadOnlySpan<int> inner, ReadOnlySpan<int> outline)
    {
        foreach (int point in inner)
        {
            _inner.Add(point, samples.Inner[point].Position);
        }

        foreach (int point in outline)
        {
            _outline.Add(point, samples.Outline[point].Position);
        }
    }

    /// <summary>One share for each seed, less those that end with no points.</summary>
    public Share[] Divide(ReadOnlySpan<Ellipsoid> seeds)
    {
        Ellipsoid[] shapes = [.. seeds];
        var bodies = new Ellipsoid?[shapes.Length];
        int rounds = shapes.Length == 1 ? 1 : MomentRounds + OutlineRounds;
        for (int left = rounds; left > 0; left--)
        {
            Refit(shapes, bodies, followOutline: left <= OutlineRounds);
        }

        var shares = new List<Share>(shapes.Length);
        for (int owner = 0; owner < shapes.Length; owner++)
        {
            if (bodies[owner] is { } body)
            {
                shares.Add(new Share([.. _inner.Pick(owner)], [.. _outline.Pick(owner)], body, shapes[owner]));
            }
        }

        // A seed without inner points may still hold outline points, which must not go unjudged.
        return shares.Count == shapes.Length ? [.. shares] : Divide([.. shares.Select(share => share.Shape)]);
    }

    private void Refit(Ellipsoid[] shapes, Ellipsoid?[] bodies, bool followOutline)
    {
        _inner.Assign(shapes);
        if (followOutline)
        {
            _outline.Assign(shapes);
        }

        // Each point stands for a small box, whose own spread keeps a single row of points from being flat.
        var ownSpread = SymmetricMatrix.Diagonal(samples.Pitch * samples.Pitch / 12);
        for (int owner = 0; owner < shapes.Length; owner++)
        {
            bodies[owner] = null;
            if (_inner.Moments(owner, shapes[owner].Center) is var (mean, covariance))
            {
                var body =
                    Ellipsoid.Of(mean, ((covariance + ownSpread) * (samples.Dimensions + 2)).Inverse(), samples.Dimensions);
                bodies[owner] = body;
                shapes[owner] = followOutline
                    ? OutlineFit.Fit(body, samples.Outline, _outline.Pick(owner), samples.Dimensions)
                    : body;
            }
        }
    }
}

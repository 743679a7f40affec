using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>
/// Chooses a clump's nuclei. Where the peaks of its depth do not plainly give them, it starts from the best set of centres
/// that they or a run of the particles gave, and then merges neighbours, or splits a share at the particles' other
/// centres, for as long as the flaws' cost falls.
/// </summary>
internal sealed class CutSearch(ClumpSamples samples, ShareInspector inspector, Action<IEnumerable<ScoredShare>>? observer = null)
{
    /// <summary>A move must gain this much, so that rounding cannot keep the search going.</summary>
    private const float LeastGain = 0.05f;

    /// <summary>A move that loses more than this before its neighbours give way is not worth trying with them.</summary>
    private const float HopelessLoss = 4;

    /// <summary>A clump that costs less than this as one nucleus is one, without a run of the particles.</summary>
    private const float PlainlyWhole = 1;

    /// <summary>
    /// One that costs up to the first is halved across its length, and is one nucleus if that loses the second. A higher
    /// cost or a lower loss saves more runs, and misses clumps whose right cut lies elsewhere.
    /// </summary>
    private const float FairlyWhole = 8;
    private const float HopelessHalving = 1;

    /// <summary>
    /// If the depth's peaks give only shares that cost less than the first, no particles are run. More saves more runs, and
    /// leaves tight pairs uncut. A share that a window cuts off, and that its neighbour sees whole, may cost the second more.
    /// </summary>
    private const float PlainShare = 2.5f;
    private const float EdgeAllowance = 5;

    /// <summary>A centre nearer than this many radii to a share's middle is that share's own.</summary>
    private const float OwnCenter = 0.3f;

    /// <summary>How many ways of splitting a share are tried.</summary>
    private const int SplitsTried = 2;

    private readonly Region _region = new(samples);
    private readonly ScoredShare[] _owners = new ScoredShare[samples.Inner.Length];
    private readonly List<ScoredShare> _current = [];
    private readonly PriorityQueue<Move, float> _moves = new();
    private int[] _candidates = [];

    /// <summary>Whether the clump is one window of a huge object.</summary>
    public bool IsWindow { get; init; }

    /// <summary>Divides the whole clump among some seeds.</summary>
    public ScoredShare[] Divide(ReadOnlySpan<Ellipsoid> seeds)
    {
        _region.Clear();
        _region.Add([.. Enumerable.Range(0, samples.Inner.Length)], [.. Enumerable.Range(0, samples.Outline.Length)]);
        return Array.ConvertAll(_region.Divide(seeds), inspector.Inspect);
    }

    /// <summary>The clump's shares. It stays whole unless cutting it gains more than <paramref name="margin"/>.</summary>
    public IReadOnlyList<ScoredShare> Run(
        Func<Ellipsoid[]> findPeaks, Func<IReadOnlyList<Ellipsoid[]>> findSeedSets, float margin, CancellationToken cancellation)
    {
        ScoredShare[] whole = Divide([Ellipsoid.Sphere(samples.Inner[0].Position, 1)]);
        if (observer is null && IsPlainlyWhole(whole[0]))
        {
            return whole;
        }

        Ellipsoid[] peaks = findPeaks();
        ScoredShare[] byPeaks = peaks.Length > 1 ? Divide(peaks) : whole;
        if (observer is null && CostOf(byPeaks) < whole[0].Cost - margin && Array.TrueForAll(byPeaks, IsPlain))
        {
            return byPeaks;
        }

        IReadOnlyList<Ellipsoid[]> seedSets = findSeedSets();
        _candidates = [.. seedSets.SelectMany(seeds => seeds)
            .Select(seed => samples.PointAt(seed.Center))
            .Where(point => point >= 0)
            .Distinct()];
        IEnumerable<Ellipsoid[]> distinct =
            seedSets.Where((seeds, i) => seeds.Length > 1 && !seedSets.Take(i).Any(other => Agree(seeds, other)));
        ScoredShare[][] starts = [whole, byPeaks, .. distinct.Select(seeds => Divide(seeds))];
        Array.ForEach(starts, start => observer?.Invoke(start));
        Apply(new Move([], [], starts.MinBy(CostOf)!));
        while (_moves.TryDequeue(out Move? move, out _))
        {
            cancellation.ThrowIfCancellationRequested();
            if (Array.TrueForAll(move.Before, IsCurrent))
            {
                Apply(move);
            }
            else if (Array.TrueForAll(move.Core, IsCurrent))
            {
                Propose(move.Core);
            }
        }

        return CostOf([.. _current]) < whole[0].Cost - margin ? _current : whole;
    }

    private bool IsPlain(ScoredShare share) =>
        share.Cost < PlainShare + (IsWindow ? EdgeAllowance * share.Flaws[(int)Flaw.Edge] : 0);

    private static float CostOf(ScoredShare[] shares) => shares.Sum(scored => scored.Cost);

    /// <summary>
    /// Whether the clump is cheap as one nucleus, or is fair as one and worse when halved. One trial cut says too little in a
    /// stack, which can be cut in many more directions.
    /// </summary>
    private bool IsPlainlyWhole(ScoredShare whole)
    {
        if (whole.Cost < PlainlyWhole || whole.Cost > FairlyWhole || samples.Dimensions == 3)
        {
            return whole.Cost < PlainlyWhole;
        }

        Ellipsoid body = whole.Share.Body;
        Vector3 offset =
            samples.Outline.Select(point => point.Position - body.Center).DefaultIfEmpty().MaxBy(way => way.Length()) / 2;
        ScoredShare[] halves =
            Divide([Ellipsoid.Sphere(body.Center + offset, body.Radius), Ellipsoid.Sphere(body.Center - offset, body.Radius)]);
        return halves.Length == 2 && CostOf(halves) > whole.Cost + HopelessHalving;
    }

    private bool IsCurrent(ScoredShare scored) => _owners[scored.Share.Inner[0]] == scored;

    private void Apply(Move move)
    {
        _current.RemoveAll(move.Before.Contains);
        _current.AddRange(move.After);
        foreach (ScoredShare scored in move.After)
        {
            foreach (int point in scored.Share.Inner)
            {
                _owners[point] = scored;
            }
        }

        for (int i = 0; i < move.After.Length; i++)
        {
            Propose([move.After[i]]);
            foreach (ScoredShare neighbor in NeighborsOf([move.After[i]]))
            {
                if (Array.IndexOf(move.After, neighbor, 0, i) < 0)
                {
                    Propose([move.After[i], neighbor]);
                }
            }
        }
    }

    /// <summary>Tries to split one share, or to merge two.</summary>
    private void Propose(ScoredShare[] core)
    {
        if (core.Length == 2)
        {
            Try(core, [core[0].Share.Body]);
            return;
        }

        foreach (Ellipsoid[] seeds in SplitSeeds(core[0]))
        {
            Try(core, seeds);
        }
    }

    private void Try(ScoredShare[] core, Ellipsoid[] seeds)
    {
        Move alone = Evaluate(core, core, seeds);
        ScoredShare[] neighbors = [.. NeighborsOf(core)];
        if (neighbors.Length > 0 && CostOf(alone.After) - CostOf(core) < HopelessLoss)
        {
            Evaluate(core, [.. core, .. neighbors], [.. alone.After.Concat(neighbors).Select(scored => scored.Share.Shape)]);
        }
    }

    private Move Evaluate(ScoredShare[] core, ScoredShare[] before, Ellipsoid[] seeds)
    {
        _region.Clear();
        foreach (ScoredShare scored in before)
        {
            _region.Add(scored.Share.Inner, scored.Share.Outline);
        }

        var move = new Move(core, before, Array.ConvertAll(_region.Divide(seeds), inspector.Inspect));
        observer?.Invoke(_current.Except(before).Concat(move.After));
        float change = CostOf(move.After) - CostOf(before);
        if (change < -LeastGain)
        {
            _moves.Enqueue(move, change);
        }

        return move;
    }

    /// <summary>Pairs of seeds: a centre that lies off the share's middle, and the rest of the share.</summary>
    private IEnumerable<Ellipsoid[]> SplitSeeds(ScoredShare scored)
    {
        Ellipsoid body = scored.Share.Body;
        var tried = new List<Vector3>();
        IEnumerable<Vector3> offsets = _candidates
            .Where(point => _owners[point] == scored)
            .Select(point => samples.Inner[point].Position - body.Center)
            .Where(offset => offset.Length() > OwnCenter * body.Radius)
            .OrderByDescending(offset => offset.LengthSquared());
        foreach (Vector3 offset in offsets)
        {
            // Centres on one line through the middle lead to the same cut.
            Vector3 direction = Vector3.Normalize(offset);
            if (tried.Count < SplitsTried && tried.TrueForAll(other => Math.Abs(Vector3.Dot(other, direction)) < 0.85f))
            {
                tried.Add(direction);
                Vector3 rest = body.Center - (direction * body.Radius / 2);
                yield return [Ellipsoid.Sphere(body.Center + offset, body.Radius), Ellipsoid.Sphere(rest, body.Radius)];
            }
        }
    }

    private List<ScoredShare> NeighborsOf(ScoredShare[] core)
    {
        var neighbors = new List<ScoredShare>();
        foreach (ScoredShare scored in core)
        {
            foreach (int point in scored.Across)
            {
                if (!neighbors.Contains(_owners[point]) && !core.Contains(_owners[point]))
                {
                    neighbors.Add(_owners[point]);
                }
            }
        }

        // The lattice can miss a thin bridge, and what hangs on it must still be able to join something.
        if (neighbors.Count == 0 && core.Length == 1 && _current.Count > 1)
        {
            neighbors.Add(_current.Except(core).MinBy(other => other.Share.Shape.Power(core[0].Share.Body.Center))!);
        }

        return neighbors;
    }

    /// <summary>Whether two runs found the same centres, near enough to lead to the same shares.</summary>
    private bool Agree(Ellipsoid[] first, Ellipsoid[] second) => first.Length == second.Length && Array.TrueForAll(
        first, seed => Array.Exists(second, other => Vector3.Distance(seed.Center, other.Center) < OwnCenter * samples.Scale));

    /// <summary>A change to the shares of <paramref name="Core"/>, which turns those of Before into those of After.</summary>
    private sealed record Move(ScoredShare[] Core, ScoredShare[] Before, ScoredShare[] After);
}

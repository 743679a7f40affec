namespace Salr.ML.Search;

/// <summary>
/// The default search. Seeds are sought in the whole table, and then again inside each part that they give, in that part's own
/// directions and at its own scale. A part is final when Gaussians at its seeds explain it no better than one does.
/// </summary>
internal static class NestedSearch
{
    /// <summary>No part is split if that would give more than this many. The first search is exempt.</summary>
    private const int MostParts = 100;

    /// <param name="points">The table's sample.</param>
    /// <param name="search">The search of one part.</param>
    /// <param name="options">The fit's options.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="report">Told the share of the levels done.</param>
    public static SearchResult Run(
        PointSet points, PartSearch search, SalrOptions options, Workers workers, Action<double> report)
    {
        SearchResult first = search.Split(Part.Whole(points), new SeededRandom(options.Seed ?? 0, stream: 1), workers);
        List<Trial> trials = [.. first.Trials];
        List<Part> parts = [.. first.Parts];
        Part[] open = parts.Count > 1 ? [.. parts] : [];
        int levels = options.Search.Levels ?? 1;
        for (int level = 1; level < levels && open.Length > 0; level++)
        {
            report((double)level / levels);

            // A search adds about two parts, so more searches than this would be wasted. The largest parts go first.
            Part[] searched = [.. open.OrderByDescending(part => part.Rows.Length).Take((MostParts - parts.Count) / 2)];
            SearchResult[] results = workers.Map(searched.Length, i =>
                search.Split(searched[i], new SeededRandom(options.Seed ?? 0, (level << 16) + i), workers.Single));
            var found = new List<Part>();
            foreach ((Part part, SearchResult result) in searched.Zip(results))
            {
                trials.AddRange(result.Trials);
                if (result.Parts.Count > 1 && parts.Count + result.Parts.Count - 1 <= MostParts)
                {
                    parts.Remove(part);
                    parts.AddRange(result.Parts);
                    found.AddRange(result.Parts);
                }
            }

            open = [.. found];
        }

        return new SearchResult(parts, trials, first.First);
    }
}

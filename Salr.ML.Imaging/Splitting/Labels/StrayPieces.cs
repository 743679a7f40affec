namespace Salr.ML.Imaging;

/// <summary>Makes each label of a connected object one piece.</summary>
internal static class StrayPieces
{
    /// <summary>Keeps each label's largest piece, and gives every other piece the label of one that it touches.</summary>
    public static void Rejoin(ReadOnlySpan<PixelRun> runs, int[] labels, int labelCount)
    {
        int[] pieces = ConnectedComponents.Pieces(runs, labels, acrossCorners: true, out int count);
        int[] settled = LabelLargestPieces(runs, labels, labelCount, pieces, count);
        if (!settled.Contains(-1))
        {
            return;
        }

        var touching = new List<(int From, int To)>();
        ConnectedComponents.ForEachContact(runs, acrossCorners: true, (first, second) =>
        {
            (int a, int b) = (pieces[first], pieces[second]);
            if (a != b && (settled[a] < 0 || settled[b] < 0))
            {
                touching.Add((a, b));
                touching.Add((b, a));
            }
        });
        Spread(settled, touching.ToLookup(pair => pair.From, pair => pair.To));
        for (int run = 0; run < runs.Length; run++)
        {
            labels[run] = settled[pieces[run]];
        }
    }

    /// <summary>Each piece's label if it is the largest with that label, and otherwise -1.</summary>
    private static int[] LabelLargestPieces(
        ReadOnlySpan<PixelRun> runs, ReadOnlySpan<int> labels, int labelCount, int[] pieces, int count)
    {
        var areas = new int[count];
        var largest = new int[labelCount];
        Array.Fill(largest, -1);
        for (int run = 0; run < runs.Length; run++)
        {
            areas[pieces[run]] += runs[run].Length;
            ref int best = ref largest[labels[run]];
            if (best < 0 || areas[pieces[run]] > areas[best])
            {
                best = pieces[run];
            }
        }

        var settled = new int[count];
        Array.Fill(settled, -1);
        for (int label = 0; label < labelCount; label++)
        {
            if (largest[label] >= 0)
            {
                settled[largest[label]] = label;
            }
        }

        return settled;
    }

    private static void Spread(int[] settled, ILookup<int, int> touching)
    {
        var front = new Queue<int>(Enumerable.Range(0, settled.Length).Where(piece => settled[piece] >= 0));
        while (front.TryDequeue(out int piece))
        {
            foreach (int other in touching[piece].Where(other => settled[other] < 0))
            {
                settled[other] = settled[piece];
                front.Enqueue(other);
            }
        }
    }
}

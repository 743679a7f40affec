using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Rows;

namespace Salr.ML.Tests.Pipelines;

[TestClass]
public sealed class StagedFitTests
{
    private static readonly SalrOptions Seeded = new() { Seed = 3 };

    [TestMethod]
    [DataRow(600, false, 1)]
    [DataRow(50_000, false, 3)]
    [DataRow(50_000, true, 4)]
    public void PartsGiveTheModelOfTheWhole(int count, bool isPaper, int expectedRounds)
    {
        float[][] rows = Rows(count);
        rows[7][1] = count > 1000 ? float.NaN : 0;
        SalrOptions options = isPaper ? SalrOptions.Paper with { Seed = 3 } : Seeded;
        int[] cuts = [0, 1, 1, count / 10, count - 3, count];
        var fit = new SalrStagedFit(options);
        int rounds = 0;
        for (; fit.Model is null; rounds++)
        {
            SalrSummary[] parts = [.. cuts.Zip(cuts[1..], (from, to) => Carried(fit.Summarize(View(rows[from..to]), from)))];
            fit = Carried(fit.Fit(SalrSummary.Merge([SalrSummary.Merge([parts[4], parts[0]]), parts[3], parts[1], parts[2]])));
        }

        Assert.AreEqual(expectedRounds, rounds);
        Assert.AreEqual(SalrModel.Fit(rows, options).ToText(), fit.Model.ToText());
        Assert.AreEqual(count > 1000 ? 1 : 0, fit.Model.SkippedRows);
    }

    [TestMethod]
    public void MergedSamplesAreTheSampleOfAllTheRows()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            double[] weights = [.. Enumerable.Range(0, random.Next(1, 120)).Select(_ => random.Next(4) * random.NextDouble())];
            int parts = random.Next(1, 6);
            ILookup<int, int> rowsOf = Enumerable.Range(0, weights.Length).ToLookup(_ => random.Next(parts));
            RowSample merged = rowsOf.Select(Sample).Aggregate((sum, part) => sum.Merge(part)).Finish();
            RowSample whole = Sample(Enumerable.Range(0, weights.Length)).Finish();
            CollectionAssert.AreEqual(whole.Rows.Select(row => row[0]).ToArray(), merged.Rows.Select(row => row[0]).ToArray());
            CollectionAssert.AreEqual(whole.Weights, merged.Weights);

            RankedSample Sample(IEnumerable<int> rows)
            {
                var block = new RowBlock(1);
                foreach (int row in rows)
                {
                    (block.Values[block.Count], block.Weights[block.Count], block.Ids[block.Count]) =
                        (row, weights[row], (ulong)row);
                    block.Count++;
                }

                var sampler = new PrioritySampler(capacity: 20, columns: 1, (ulong)trial);
                block.Seal();
                sampler.Offer(block, []);
                return sampler.Ranked();
            }
        }
    }

    [TestMethod]
    public void AWrongMergeIsRefused()
    {
        float[][] rows = Rows(41_000);
        var fit = new SalrStagedFit(Seeded);
        (IDataView head, IDataView tail) = (View(rows[..100]), View(rows[100..]));
        SalrSummary first = fit.Summarize(head, 0);
        Refuses("both hold row 0", () => SalrSummary.Merge([first, fit.Summarize(tail, 0)]));
        Refuses("different rounds or fits", () => SalrSummary.Merge([first, new SalrStagedFit().Summarize(tail, 100)]));
        Refuses("no summaries", () => SalrSummary.Merge([]));

        SalrStagedFit second = fit.Fit(SalrSummary.Merge([first, fit.Summarize(tail, 100)]));
        Refuses("another round", () => second.Fit(first));
        Refuses("A part is missing", () => second.Fit(second.Summarize(head, 0)));
        Refuses("different features", () => second.Summarize(SampleTables.RareArms(10), 0));

        static void Refuses(string phrase, Func<object> call) =>
            Assert.Contains(phrase, Assert.Throws<ArgumentException>(call).Message);
    }

    [TestMethod]
    public void ADamagedOrMistakenFileIsRefused()
    {
        var fit = new SalrStagedFit();
        byte[] summary = Bytes(fit.Summarize(View(Rows(10)), 0).Save);
        Assert.Throws<InvalidDataException>(() => SalrSummary.Load(new MemoryStream(summary[..^1])));
        Assert.Throws<InvalidDataException>(() => SalrSummary.Load(new MemoryStream()));
        Assert.Throws<InvalidDataException>(() => SalrSummary.Load(new MemoryStream(Bytes(fit.Save))));
        Assert.Throws<InvalidDataException>(() => SalrStagedFit.Load(new MemoryStream(summary)));
    }

    private static float[][] Rows(int count)
    {
        var random = new SeededRandom(5, stream: 0);
        return [.. Enumerable.Range(0, count).Select(row => new[] { Draw(row % 3 * 9), Draw(row % 3 == 1 ? 9 : 0) })];

        float Draw(double mean) => (float)(mean + random.NextGaussian());
    }

    private static IDataView View(float[][] rows) => new MLContext(0).Data.LoadFromEnumerable(rows.Select(row => new Point(row)));

    private static SalrSummary Carried(SalrSummary summary) => SalrSummary.Load(new MemoryStream(Bytes(summary.Save)));

    private static SalrStagedFit Carried(SalrStagedFit fit) => SalrStagedFit.Load(new MemoryStream(Bytes(fit.Save)));

    private static byte[] Bytes(Action<Stream> save)
    {
        using var stream = new MemoryStream();
        save(stream);
        return stream.ToArray();
    }

    private sealed record Point([property: VectorType(2)] float[] Features);
}

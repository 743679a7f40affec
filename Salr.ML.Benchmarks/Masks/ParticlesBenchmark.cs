using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Masks;

/// <summary>The default splitter with other sources of candidate centres. The outline chooses among them as usual.</summary>
internal sealed class ParticlesBenchmark : IBenchmark
{
    public string Name => "particles";

    public string Summary => "What the particles add to the default splitter of masks";

    public void Run(string[] arguments)
    {
        MarkedMask[] masks = [.. MarkedMask.Tuning.Concat(MarkedMask.HeldOut).Select(MarkedMask.Load)];
        LabelledMask[][] folders = [LabelledMask.LoadFolder("fluorescence"), LabelledMask.LoadFolder("stacks")];
        Measure.Header("candidate centres", "clumps: F1 at 3 px", "clumps: FD(0)", "fluorescence", "stacks", "seconds");
        Row("peaks, then particles (the default)", request => request);
        Row("the same with no pair force", request => request with
        {
            Options = new SplittingOptions { Particles = new ParticleOptions { Coupling = 0 } },
        });
        Row("peaks of the distance transform alone", request => request with
        {
            Candidates = (clump, scale) => [PeakSeeds.Of(clump, scale), PeakSeeds.Of(clump, scale / 3)],
        });

        void Row(string name, Func<SplitRequest, SplitRequest> vary)
        {
            SplitResult Split(byte[] mask, MaskGrid grid) => MaskSplitter.Split(vary(new SplitRequest(mask, grid)));
            NucleusCenter[][] found = [];
            double seconds = Measure.Seconds(runs: 3, work: () => found = Array.ConvertAll(masks, mask =>
                Array.ConvertAll(Split(mask.Mask, mask.Grid).Nuclei, nucleus => new NucleusCenter(nucleus.X, nucleus.Y))));
            CenterComparison clumps = CenterComparison.Combine(masks.Zip(found, (mask, centers) => mask.Compare(centers)));
            IEnumerable<double> scores = folders.Select(scenes =>
                scenes.Average(scene => NucleiScores.ObjectF1(Split(scene.Mask, scene.Grid).Labels, scene.Labels)));
            Measure.Row(
            [
                name, $"{clumps.F1(3):F3}", $"{clumps.FractionalDistribution(0):F3}", .. scores.Select(score => $"{score:F3}"),
                $"{seconds:F2}",
            ]);
        }
    }
}

using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Imaging;

namespace Salr.ML.Tests.Imaging.Batches;

[TestClass]
public sealed class NucleiBatchTests
{
    [TestMethod]
    public void AnInterruptedBatchResumesAndGivesTheSameTable()
    {
        using var folder = new ScratchFolder();
        string[] files = WriteScenes(folder, 4);
        var options =
            new NucleiBatchOptions { Detection = new() { NumberOfThreads = 1 }, CheckpointFolder = folder.PathOf("kept") };
        using var stop = new CancellationTokenSource();

        Assert.Throws<OperationCanceledException>(() => NucleiBatch.Run(files, options, new StopAfter(2, stop), stop.Token));
        NucleiBatchResult resumed = NucleiBatch.Run(files, options with { Resume = true, Detection = new() });

        CollectionAssert.AreEqual(new[] { true, true, false, false }, resumed.Files.Select(file => file.WasResumed).ToArray());
        Assert.AreEqual(TextOf(NucleiBatch.Run(files).Table, folder), TextOf(resumed.Table, folder));
    }

    [TestMethod]
    public void AChangedFileChangedOptionsOrADamagedCheckpointAreNotResumed()
    {
        using var folder = new ScratchFolder();
        string[] files = WriteScenes(folder, 1);
        var options = new NucleiBatchOptions { CheckpointFolder = folder.PathOf("kept"), Resume = true };
        bool Resumes(NucleiBatchOptions given) =>
            NucleiBatch.Run(files, given).Files.Single(file => file.Error is null).WasResumed;

        Assert.IsFalse(Resumes(options));
        Assert.IsTrue(Resumes(options));
        File.AppendAllText(Directory.GetFiles(folder.PathOf("kept")).Single(), "x");
        Assert.IsFalse(Resumes(options));
        Assert.IsFalse(Resumes(options with { Detection = new() { Radius = 9 } }));
        Scenes.Small(seed: 9).Save(files[0]);
        Assert.IsFalse(Resumes(options));
    }

    [TestMethod]
    public void TimePointsAreImagesOfTheirOwnAndUnlikeFilesShareATable()
    {
        using var folder = new ScratchFolder();
        float[] page = Scenes.Small().Image.GetPixels();
        string series =
            Scenes.WriteTiff(folder.PathOf("series.tif"), new ImageHeader(new Extent(200, 160), 1) { Frames = 2 }, page, page);

        NucleiBatchResult result =
            NucleiBatch.Run([series, .. WriteScenes(folder, 1)], new() { LabelsPath = folder.PathOf("out"), Previews = 1 });

        int count = result.Files[0].Count / 2;
        Assert.AreEqual(Scenes.Small().Phenotypes.Count, count);
        Assert.AreEqual(count, result.Table.GetColumn<int>("frame").Count(frame => frame == 2));
        Assert.AreEqual(2 * count, result.Table.GetColumn<float>("mean_3").Count(float.IsNaN));
        Assert.IsNull(result.Table.Schema.GetColumnOrNull("z"));
        Assert.AreEqual(count, MicroscopeImage.Load(folder.PathOf("out/series.labels.tif"), frame: 2).GetPixels().Max());
        CollectionAssert.AreEqual(new[] { false, true }, result.Files.Select(file => file.Preview.IsEmpty).ToArray());
    }

    [TestMethod]
    public void FilesOfOneNameGetOutputsOfTheirOwn()
    {
        using var first = new ScratchFolder();
        using var second = new ScratchFolder();

        NucleiBatch.Run([.. WriteScenes(first, 1), .. WriteScenes(second, 1)], new() { OverlayPath = first.PathOf("out") });

        Assert.HasCount(2, Directory.GetFiles(first.PathOf("out")));
    }

    [TestMethod]
    public void AFileWhoseHeaderCannotBeReadEndsNoBatch()
    {
        using var folder = new ScratchFolder();
        string good = WriteScenes(folder, 1)[0];
        string[] odd =
        [
            new Files.TiffBuilder(
                4, 4, "ImageJ=1\nchannels=99999999999999999999\nslices=-1\n") { Tags = { [258] = new ushort[] { 0 } } }
                .Write(folder.PathOf("bits.tif"), pages: 1),
            folder.PathOf("absent.tif"),
            folder.PathOf("1.tif#9"),
        ];

        NucleiBatchResult result = NucleiBatch.Run([.. odd, good]);

        CollectionAssert.AreEqual(new[] { false, false, false, true }, result.Files.Select(file => file.Error is null).ToArray());
        Assert.AreEqual(Scenes.Small().Phenotypes.Count, result.Table.GetRowCount());
    }

    [TestMethod]
    public void WithCheckpointsTheMeasuredRowsAreOnDiskAndNotInMemory()
    {
        using var folder = new ScratchFolder();
        string[] files = WriteScenes(folder, 2);
        var options = new NucleiBatchOptions { Detection = new() { Measure = NucleiMeasures.All, Channels = "DNA,a,b" } };

        NucleiBatchResult result = NucleiBatch.Run(files, options with { CheckpointFolder = folder.PathOf("kept") });

        Assert.AreEqual(TextOf(NucleiBatch.Run(files, options).Table, folder), TextOf(result.Table, folder));
        result.DeleteCheckpoints();
        Assert.Throws<IOException>(() => result.Table.GetColumn<float>("foci_a").ToArray());
    }

    private static string[] WriteScenes(ScratchFolder folder, int count)
    {
        string[] files = [.. Enumerable.Range(1, count).Select(seed => folder.PathOf($"{seed}.tif"))];
        foreach ((int index, string file) in files.Index())
        {
            Scenes.Small(index + 1).Save(file);
        }

        return files;
    }

    private static string TextOf(IDataView table, ScratchFolder folder)
    {
        var ml = new MLContext();
        ml.Data.SaveTable(ml.Transforms.DropColumns("Features").Fit(table).Transform(table), folder.PathOf("table.csv"));
        return File.ReadAllText(folder.PathOf("table.csv"));
    }

    private sealed class StopAfter(int files, CancellationTokenSource stop) : IProgress<NucleiProgress>
    {
        public void Report(NucleiProgress value)
        {
            if (value.Done == files)
            {
                stop.Cancel();
            }
        }
    }
}

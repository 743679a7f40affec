using System.Text.Json;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Files;

namespace Salr.ML.Tests.Imaging.Files;

[TestClass]
public sealed class RealFileTests
{
    [TestMethod]
    public void EveryFileHoldsTheValuesThatOtherDecodersRead()
    {
        using JsonDocument expected = JsonDocument.Parse(File.ReadAllText(SharedData.PathOf("formats/images/expected.json")));
        foreach (JsonProperty entry in expected.RootElement.EnumerateObject())
        {
            using ImageFile file = ImageFile.Open(SharedData.PathOf($"formats/images/{entry.Name}"));
            string axes = entry.Value.GetProperty("axes").GetString();
            int[] shape = [.. axes.Select(axis => LengthOf(axis, file.Header))];
            double weightedSum = Values(file, axes.EndsWith('S')).Select((value, i) => (double)value * ((i % 251) + 1)).Sum();

            CollectionAssert.AreEqual(entry.Value.GetProperty("shape").Deserialize<int[]>(), shape, entry.Name);
            Assert.AreEqual(entry.Value.GetProperty("weighted_sum").GetDouble(), weightedSum, 1e-3, entry.Name);
        }
    }

    [TestMethod]
    public void VoxelSizeComesFromImageJ()
    {
        MicroscopeImage image = MicroscopeImage.Load(SharedData.PathOf("formats/images/imagej_hyperstack_zc_u16_be.tif"));

        Assert.AreEqual(0.4, image.Spacing.Z, 1e-6);
        Assert.AreEqual(1 / 10.623103, image.Spacing.X, 1e-6);
    }

    [TestMethod]
    public void EveryFileCutInHalfIsSaidToBeCutShort()
    {
        using var folder = new ScratchFolder();
        foreach (string path in Directory.GetFiles(SharedData.PathOf("formats/images")).Where(ImageFile.HasImageExtension))
        {
            byte[] bytes = File.ReadAllBytes(path);
            string cut = folder.PathOf(Path.GetFileName(path));
            File.WriteAllBytes(cut, bytes[..(bytes.Length / 2)]);

            StringAssert.Contains(
                Assert.ThrowsExactly<InvalidDataException>(() => MicroscopeImage.Load(cut, 1), cut).Message, "is cut short");
        }
    }

    private static int LengthOf(char axis, ImageHeader header) => axis switch
    {
        'X' => header.Extent.Width,
        'Y' => header.Extent.Height,
        'Z' => header.Extent.Depth,
        'T' => header.Frames,
        _ => header.Channels,
    };

    private static IEnumerable<float> Values(ImageFile file, bool channelsLast)
    {
        int run = channelsLast ? 1 : file.Header.Extent.SliceCount;
        for (int frame = 0; frame < file.Header.Frames; frame++)
        {
            MicroscopeImage image = file.Read(frame);
            float[][] channels = [.. Enumerable.Range(1, image.ChannelCount).Select(image.GetPixels)];
            for (int start = 0; start < image.Extent.Count; start += run)
            {
                foreach (float value in channels.SelectMany(channel => new ArraySegment<float>(channel, start, run)))
                {
                    yield return value;
                }
            }
        }
    }
}

using System.Buffers.Binary;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Files;
using StbImageWriteSharp;

namespace Salr.ML.Tests.Imaging.Files;

[TestClass]
public sealed class ImageFileTests
{
    [TestMethod]
    public void ChannelsSlicesAndTimePointsKeepTheirPlaces()
    {
        using var folder = new ScratchFolder();
        var header = new ImageHeader(new Extent(1, 1, 3), 2) { Frames = 4, Spacing = new VoxelSpacing(2, 0.5, 0.25) };
        string path =
            Scenes.WriteTiff(folder.PathOf("série 1.tif"), header, Enumerable.Range(0, 24).Select(page => new float[] { page }));

        MicroscopeImage image = MicroscopeImage.Load(path, frame: 2);

        CollectionAssert.AreEqual(new float[] { 7, 9, 11 }, image.GetPixels(2));
        Assert.AreEqual(header.Spacing, image.Spacing);
        Assert.Contains("4 time points", Assert.ThrowsExactly<InvalidDataException>(() => MicroscopeImage.Load(path)).Message);
    }

    [TestMethod]
    public void AJpegIsReadAndOneCutShortIsRefused()
    {
        using var folder = new ScratchFolder();
        using var jpeg = new MemoryStream();
        new ImageWriter().WriteJpg(Scenes.Draw(3 * 64, 48, 1, (x, _, _) => (byte)(60 * (x % 3) + (x / 3))), 64, 48,
            ColorComponents.RedGreenBlue, jpeg, 95);
        File.WriteAllBytes(folder.PathOf("whole.jpg"), jpeg.ToArray());

        Assert.AreEqual(130, MicroscopeImage.Load(folder.PathOf("whole.jpg")).GetPixels(3)[10], 3);
        Assert.Contains("is cut short", Refusal(jpeg.ToArray()[..^40]));
    }

    [TestMethod]
    public void AHugeImageIsRefusedFromItsHeader()
    {
        byte[] png = NucleiDetector.Detect(new bool[4, 4]).DrawOverlay();
        BinaryPrimitives.WriteInt32BigEndian(png.AsSpan(16), 65536);
        BinaryPrimitives.WriteInt32BigEndian(png.AsSpan(20), 65536);

        Assert.Contains("is too large", Refusal(png));
    }

    [TestMethod]
    public void AnotherFormatAndAnEmptyFileAreNamedAsSuch()
    {
        Assert.Contains("is unsupported", Refusal("ZISRAWFILE"u8.ToArray()));
        Assert.Contains("it is empty", Refusal([]));
    }

    [TestMethod]
    public void ADamagedTiffIsReadOrRefusedAndNothingElse()
    {
        using var folder = new ScratchFolder();
        string path =
            Scenes.WriteTiff(folder.PathOf("a.tif"), new ImageHeader(new Extent(8, 8, 2), 1), new float[64], new float[64]);
        byte[] whole = File.ReadAllBytes(path);
        int refused = 0;
        for (int position = 0; position < whole.Length; position++)
        {
            File.WriteAllBytes(path, [.. whole[..position], (byte)(whole[position] ^ 0x55), .. whole[(position + 1)..]]);
            try
            {
                MicroscopeImage.Load(path, 1);
            }
            catch (InvalidDataException error)
            {
                Assert.StartsWith(path, error.Message);
                refused++;
            }
        }

        Assert.IsGreaterThan(20, refused);
    }

    [TestMethod]
    public void MoreNucleiThanSixteenBitsHoldDoNotWrap()
    {
        using var folder = new ScratchFolder();
        MicroscopeImage dots = MicroscopeImage.FromPixels(Scenes.Draw(520, 520, 1, (x, y, _) => x % 2 * (y % 2)), 520, 520);

        NucleiDetector.Detect(dots, new NucleiOptions { IsMask = true }).SaveLabels(folder.PathOf("labels.tif"));

        Assert.AreEqual(260 * 260, MicroscopeImage.Load(folder.PathOf("labels.tif")).GetPixels().Max());
    }

    private static string Refusal(byte[] bytes)
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf("image.tif"), bytes);
        return Assert.ThrowsExactly<InvalidDataException>(() => MicroscopeImage.Load(folder.PathOf("image.tif"))).Message;
    }
}

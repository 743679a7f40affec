namespace Salr.ML.Tests.Layers;

/// <summary>
/// A folder uses only itself and those to its left. Folders joined by | stand side by side, and do not use each other.
/// A sub-folder that is not listed is part of its parent. The files at the top of a project are in no layer: they are its
/// public face, and the options and small types that every folder shares.
/// </summary>
[TestClass]
public sealed class FolderOrderTests
{
    [TestMethod]
    [DataRow(
        "Salr.ML",
        "Mixtures | Rows | Scoring < Particles | Joining | Models | Samples < Wells | Batches | Pipelines < Search < Fits")]
    [DataRow(
        "Salr.ML.IO",
        "Formats < Formats/Csv | Formats/Fcs | Formats/Parquet | Formats/AnnData < Formats/Excel < Tables < Workflows")]
    [DataRow(
        "Salr.ML.Imaging",
        "Files | Filters < Splitting < Foreground | Synthetic | Scoring < Measuring "
        + "< Plates | Tables < Quality | Pipelines < Batches")]
    [DataRow("Salr.ML.Screens", "Folders < Inputs < Stages < Executors")]
    [DataRow("Salr.ML.Onnx", "Graphs | Tracing < Writing")]
    [DataRow("Salr.ML.Plots", "Drawing | Profiles < Figures | Comparing < Reports | Explorer")]
    public void EachLibraryKeepsItsOrder(string library, string order)
    {
        string[] faults = FolderUses.Faults(library, FolderUses.Sources(library), MayUse(order));
        Assert.IsEmpty(faults, string.Join('\n', faults));
    }

    [TestMethod]
    public void AUseAgainstTheOrderIsFoundAndANamesakeIsNot()
    {
        var sources = new Dictionary<string, string>
        {
            ["Low/A.cs"] = "class A { int B => 1; int Fine => B; int Constant => C.Size; int Extended => 1.Twice(); }",
            ["Low/Left/L.cs"] = "class L { A fine; R beside; }",
            ["Low/Right/R.cs"] = "class R;",
            ["High/B.cs"] =
                "class B { A fine; } static class C { public const int Size = 1; public static int Twice(this int x) => 2 * x; }",
        };
        CollectionAssert.AreEquivalent(
            new[] { "Low/A.cs uses C of High/B.cs", "Low/A.cs uses Twice of High/B.cs", "Low/Left/L.cs uses R of Low/Right/R.cs" },
            FolderUses.Faults("Example", sources, MayUse("Low < Low/Left | Low/Right < High")));
    }

    private static Func<string, string, bool> MayUse(string order)
    {
        Dictionary<string, int> ranks = order.Split('<')
            .SelectMany((layer, rank) => layer.Split('|').Select(folder => (folder.Trim(), rank)))
            .ToDictionary();
        return (user, used) =>
            !user.Contains('/') || !used.Contains('/') || Folder(user) == Folder(used)
                || ranks[Folder(used)] < ranks[Folder(user)];

        string Folder(string path) => ranks.Keys
            .Where(folder => path.StartsWith(folder + "/", StringComparison.Ordinal))
            .MaxBy(folder => folder.Length)
            ?? throw new AssertFailedException($"{path} is in no layer. Give its folder a place in the order.");
    }
}

using System.IO.Compression;
using System.Security.Cryptography;
using Microsoft.ML;
using ParquetSharp;
using Salr.ML.IO;
using Salr.ML.Screens;
using Salr.ML.Tests.IO;

namespace Salr.ML.Tests.Screens;

/// <summary>Small inputs for screens, and the comparing of their results.</summary>
internal static class ScreenOutputs
{
    /// <summary>Three tables of two clusters, one for each of three shards.</summary>
    public static string[] SmallTables(this ScratchFolder folder) =>
        [.. Enumerable.Range(1, 3)
            .Select(plate => folder.Write($"plate{plate}.csv", TestTables.BlobsCsv(rows: 80, seed: plate)))];

    /// <summary>Writes rows as Parquet, in row groups of some size.</summary>
    public static string WriteParquet(string path, float[][] rows, int rowsInGroup)
    {
        using var writer = new ParquetFileWriter(path, [.. rows[0].Select((_, column) => new Column<float>($"marker{column}"))]);
        foreach (float[][] part in rows.Chunk(rowsInGroup))
        {
            using RowGroupWriter group = writer.AppendRowGroup();
            for (int column = 0; column < rows[0].Length; column++)
            {
                using LogicalColumnWriter<float> values = group.NextColumn().LogicalWriter<float>();
                values.WriteBatch(Array.ConvertAll(part, row => row[column]));
            }
        }

        writer.Close();
        return path;
    }

    /// <summary>Every cell of a table or a folder of them, as text.</summary>
    public static string Cells(string path)
    {
        using Table table = TestTables.Ml.Data.LoadTable(path);
        using var scratch = new ScratchFolder();
        TestTables.Ml.Data.SaveTable(table, scratch.PathOf("cells.csv"));
        return File.ReadAllText(scratch.PathOf("cells.csv"));
    }

    /// <summary>The files of a saved model, without the dates that its archive gives them.</summary>
    public static string ModelContents(string path)
    {
        using ZipArchive archive = ZipFile.OpenRead(path);
        return string.Join('\n', archive.Entries.Select(entry =>
            $"{entry.FullName} {Convert.ToHexString(SHA256.HashData(Contents(entry)))}"));
    }

    /// <summary>Requires two screens' folders to hold the same results, and nothing half written.</summary>
    public static void AssertSame(string expected, string actual)
    {
        string[] names = Results(expected);
        CollectionAssert.IsSubsetOf(new[] { "model.zip", "counts.csv", "tree.csv", "explore.html" }, names);
        CollectionAssert.AreEqual(names, Results(actual));
        foreach (string name in names.Append("rows"))
        {
            Func<string, string> read = name switch { "rows" => Cells, "model.zip" => ModelContents, _ => File.ReadAllText };
            Assert.IsTrue(read(Path.Combine(expected, name)) == read(Path.Combine(actual, name)), $"{name} differs.");
        }

        Assert.IsEmpty(Directory.GetFiles(actual, "*.partial", SearchOption.AllDirectories));
    }

    /// <summary>The steps that a run had work for, as "label 2, gather 1".</summary>
    public static string Work(this IEnumerable<ScreenStep> steps) =>
        string.Join(", ", steps.Where(step => step.ToDo > 0).Select(step => $"{step.Name} {step.ToDo}"));

    /// <summary>Hears progress at once, on the thread that reports it.</summary>
    public static IProgress<SalrProgress> On(string step, Action act) => new Listener(progress =>
    {
        if (progress.Stage.Contains($": {step}", StringComparison.Ordinal))
        {
            act();
        }
    });

    /// <summary>ML.NET stores a table's columns in the order that its threads finish them, so its values are read.</summary>
    private static byte[] Contents(ZipArchiveEntry entry)
    {
        using var scratch = new ScratchFolder();
        string path = scratch.PathOf(entry.Name);
        entry.ExtractToFile(path);
        if (Path.GetExtension(path) != ".idv")
        {
            return File.ReadAllBytes(path);
        }

        IDataView table = TestTables.Ml.Data.LoadFromBinary(path);
        using (table as IDisposable)
        {
            using var text = new MemoryStream();
            TestTables.Ml.Data.SaveAsText(table, text);
            return text.ToArray();
        }
    }

    private static string[] Results(string folder) =>
        [.. Directory.GetFiles(folder).Select(Path.GetFileName).Except(["screen.json", ".lock"]).Order(StringComparer.Ordinal)];

    private sealed class Listener(Action<SalrProgress> hear) : IProgress<SalrProgress>
    {
        public void Report(SalrProgress value) => hear(value);
    }
}

using System.Globalization;
using Salr.ML.IO.Tables;

namespace Salr.ML.Screens.Folders;

/// <summary>Where everything lies in a screen's folder.</summary>
internal sealed class ScreenFolder(string path)
{
    public const string Model = "model.zip";
    public const string Counts = "counts.csv";
    public const string Centers = "centers.csv";
    public const string Tree = "tree.csv";
    public const string Abundance = "abundance.csv";
    public const string Explorer = "explore.html";
    public const string Fields = "fields.csv";
    public const string Skipped = "skipped.csv";
    public const string Parts = "part-*.parquet";

    /// <summary>The results besides the rows. The model is the last to be put in place, and the first to be removed.</summary>
    public static IReadOnlyList<string> Results { get; } = [Counts, Centers, Tree, Abundance, Explorer, Fields, Skipped, Model];

    public string Root { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    public string Record => PathOf("screen.json");

    public string Rows => PathOf("rows");

    public string Logs => PathOf("logs");

    public string Scripts => PathOf("slurm");

    public string Work => PathOf("work");

    /// <summary>The plan of the latest run, which its tasks read.</summary>
    public string Plan => Path.Combine(Work, "plan");

    /// <summary>Names the Slurm jobs that may still be working here.</summary>
    public string Jobs => Path.Combine(Work, "jobs");

    /// <summary>Each field's nuclei. They cost the most to make, so they outlast any change of plan.</summary>
    public string Checkpoints => Path.Combine(Work, "nuclei");

    public string Steps => Path.Combine(Work, "steps");

    private IEnumerable<string> Own => [.. Results.Select(PathOf), Rows, Logs, Scripts, Work];

    public static string PartName(int shard) => string.Create(CultureInfo.InvariantCulture, $"part-{shard:D5}.parquet");

    public string PathOf(string name) => Path.Combine(Root, name);

    public string LogOf(string step, int task) =>
        Path.Combine(Logs, string.Create(CultureInfo.InvariantCulture, $"{step}-{task}.log"));

    public StepStore StoreOf(string step, string key) => new(Path.Combine(Steps, $"{step}-{key}"));

    /// <summary>Whether a run may replace or remove what is at a path.</summary>
    public bool Owns(string path) => Own.Append(Record).Any(own => OutputPaths.IsAtOrUnder(path, own));

    /// <summary>Refuses an input that a run would replace, and a place in a folder that is read as one table.</summary>
    public void RequireApart(string[] inputs, string[] tableFolders)
    {
        if (Array.Find(inputs, Owns) is { } replaced)
        {
            throw new ArgumentException(
                $"{replaced} is an input, and would be overwritten. Copy it elsewhere, or choose another --out.");
        }

        if (tableFolders.FirstOrDefault(folder => OutputPaths.IsAtOrUnder(Root, folder)) is { } around)
        {
            throw new ArgumentException(
                $"--out is inside the input {around}, and its rows would become part of it. Choose another.");
        }
    }

    /// <summary>
    /// Makes the folder if need be, and keeps other runs out of it until the result is disposed or the process ends.
    /// </summary>
    public IDisposable Claim()
    {
        RequireOurs();
        Directory.CreateDirectory(Root);
        string gate = PathOf(".lock");
        bool existed = File.Exists(gate);
        try
        {
            return new FileStream(gate, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (existed || File.Exists(gate))
        {
            throw new IOException(
                $"Another run of salr screen is using {Root}. Wait for it to end, or choose another --out.", error);
        }
    }

    /// <summary>Makes ready for a run. Earlier results, and their record, stay until the new ones replace them.</summary>
    public void Begin(ScreenRecord record)
    {
        // What killed tasks left half written may be what fills the disk.
        var within = new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.None };
        Array.ForEach(Directory.GetFiles(Root, AtomicFile.Unfinished), File.Delete);
        Array.ForEach(Directory.Exists(Work) ? Directory.GetFiles(Work, AtomicFile.Unfinished, within) : [], File.Delete);

        if (!File.Exists(Record) || !ScreenRecord.IsFinished(Record))
        {
            record.Save(Record);
        }

        Directory.CreateDirectory(Steps);
        Directory.CreateDirectory(Logs);
    }

    /// <summary>A run replaces and removes files, so it must know that they are its own.</summary>
    private void RequireOurs()
    {
        if (File.Exists(Root))
        {
            throw new IOException($"{Root} is a file. A screen's --out is a folder.");
        }

        string? taken = Own.FirstOrDefault(Path.Exists);
        if (File.Exists(Record))
        {
            ScreenRecord.IsFinished(Record);
        }
        else if (taken is not null)
        {
            throw new IOException($"{taken} is not from salr screen, and would be replaced. Choose another --out.");
        }
    }
}

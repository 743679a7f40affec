using Salr.ML.Benchmarks.Experiments;

namespace Salr.ML.Benchmarks.Releases;

/// <summary>What a user waits for, now and in the first release. It is run from the root of a git checkout.</summary>
internal sealed class ReleaseBenchmark : IBenchmark
{
    private static readonly (string Name, Action<ToolLines, LibraryLines> Run)[] Lines =
    [
        ("small", (tool, _) => tool.SmallTables()),
        ("wide", (tool, _) => tool.WideTable()),
        ("fit", (_, library) => library.Fits()),
        ("labels", (_, library) => library.Labelling()),
        ("masks", (tool, _) => tool.Masks()),
        ("fields", (tool, _) => tool.Fields()),
        ("sheet", (tool, _) => tool.Sheet()),
    ];

    public string Name => "release";

    public string Summary => $"Both versions installed, and timed in new processes. Lines: {LineNames}.";

    private static string LineNames => string.Join(", ", Lines.Select(line => line.Name));

    public void Run(string[] arguments)
    {
        if (arguments.Except(Lines.Select(line => line.Name)).FirstOrDefault() is { } unknown)
        {
            throw new ArgumentException($"There is no line '{unknown}'. The lines are {LineNames}.");
        }

        using var folder = new TemporaryFolder();
        Console.Error.WriteLine("Packing both versions.");
        Task<Installation> packing = Task.Run(() => Installation.First(folder.Path));
        var now = Installation.Current(folder.Path);
        Installation first = packing.GetAwaiter().GetResult();
        var tool = new ToolLines(first, now, folder);
        var library = new LibraryLines(first, now, folder);
        foreach ((_, Action<ToolLines, LibraryLines> run) in
            Lines.Where(line => arguments is [] || arguments.Contains(line.Name)))
        {
            run(tool, library);
        }
    }
}

using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Plots;
using Salr.ML.Rows;
using Salr.ML.Screens.Folders;
using Salr.ML.Screens.Inputs;

namespace Salr.ML.Screens.Stages;

/// <summary>
/// All that a task needs to know of its screen. It says nothing of threads or executors, as no result depends on them.
/// </summary>
internal sealed record ScreenPlan
{
    /// <summary>
    /// Names the code that is running. Work in progress has no format version, and no other build may take it up.
    /// </summary>
    public static string ThisBuild { get; } = Packed.Digest(
        new[] { typeof(SalrModel), typeof(Table), typeof(NucleiBatch), typeof(SalrExplorer), typeof(ScreenPlan) }
            .Select(type => type.Module.ModuleVersionId));

    public string Build { get; init; } = ThisBuild;

    /// <summary>The tables, or the images and their folders, as they were named.</summary>
    public required string[] Inputs { get; init; }

    /// <summary>The number of files that they hold.</summary>
    public required int Files { get; init; }

    /// <summary>A hash of the inputs' files, and of how they are read or measured.</summary>
    public required string InputKey { get; init; }

    /// <summary>
    /// Where each shard starts, and where the last ends. A screen of images is one file, whose blocks are its fields.
    /// </summary>
    public required Cut[] Cuts { get; init; }

    public required TableOptions Table { get; init; }

    public required TableFitOptions Fit { get; init; }

    /// <summary>For each table, the files that it is read from.</summary>
    public Dictionary<string, FileStamp[]> TableFiles { get; init; } = [];

    public FileStamp? Sheet { get; init; }

    public FileStamp? Names { get; init; }

    /// <summary>How nuclei are found; null for a screen of tables.</summary>
    public NucleiOptions? Nuclei { get; init; }

    /// <summary>How many of the largest fields may be in one process's memory together.</summary>
    public int FieldsAtOnce { get; init; } = int.MaxValue;

    /// <summary>Doubts about the images as a whole.</summary>
    public string[] Warnings { get; init; } = [];

    internal int Shards => Cuts.Length - 1;
}

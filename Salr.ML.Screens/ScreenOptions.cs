using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Screens.Executors.Slurm;
using Salr.ML.Screens.Inputs;

namespace Salr.ML.Screens;

/// <summary>What a <see cref="Screen"/> does, and where. None of it is needed.</summary>
public sealed record ScreenOptions
{
    /// <summary>How nuclei are found and pictured, if the inputs are images. Its checkpoints and previews are not used.</summary>
    public NucleiBatchOptions Images { get; init; } = new();

    /// <summary>How tables are read, and which of their columns, or of the nuclei's, are clustered on.</summary>
    public TableOptions Table { get; init; } = new();

    /// <summary>How the rows are clustered, named and compared. A null seed is 0.</summary>
    public TableFitOptions Fit { get; init; } = new();

    /// <summary>
    /// The most parts to divide the work and the rows into, from 1 to 10,000. Null chooses by the size of the input. No model,
    /// label or count depends on it.
    /// </summary>
    public int? Shards { get; init; }

    /// <summary>
    /// The threads of this process, by default one for each core; or on Slurm the CPUs of each job, by default one.
    /// </summary>
    public int? NumberOfThreads { get; init; }

    /// <summary>Runs the tasks as Slurm jobs. Null runs them in this process.</summary>
    public SlurmOptions? Slurm { get; init; }

    /// <summary>Runs Slurm's commands. Tests point it at a Slurm of their own.</summary>
    internal RunCommand RunCommand { get; init; } = SlurmCommands.Run;

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Images);
        ArgumentNullException.ThrowIfNull(Table);
        ArgumentNullException.ThrowIfNull(Fit);
        Images.Validate();
        Table.Validate();
        Fit.Validate();
        Fit.Experiment.Validate();
        Slurm?.Validate();
        Guard.InRange(Shards, 1, Sharding.MostShards, "Shards (--shards)");
        Guard.InRange(NumberOfThreads, 1, 4096, nameof(NumberOfThreads));
    }
}

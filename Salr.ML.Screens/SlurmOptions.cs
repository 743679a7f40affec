using Salr.ML.Screens.Executors.Slurm;

namespace Salr.ML.Screens;

/// <summary>
/// How a screen runs on Slurm. Every node must see the inputs, the output folder and the program under the same paths.
/// </summary>
public sealed record SlurmOptions
{
    /// <summary>
    /// Options for <c>sbatch</c>, such as <c>--partition=short --account=lab --mem=2G</c>. Quotes group words as in a shell, and
    /// nothing is expanded.
    /// </summary>
    public string Arguments { get; init; } = "";

    /// <summary>
    /// The words that start a task on a node. The program must pass the words that follow them to <see cref="Screen.RunTask"/>,
    /// and be of the same build of Salr.ML as the one that starts the screen. The <c>salr</c> tool is such a program.
    /// </summary>
    public IReadOnlyList<string> TaskCommand { get; init; } = ["salr", "screen-task"];

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Arguments);
        SbatchArguments.Parse(Arguments);
        if (TaskCommand is not [{ Length: > 0 }, ..])
        {
            throw new ArgumentException($"{nameof(TaskCommand)} must name a program.");
        }
    }
}

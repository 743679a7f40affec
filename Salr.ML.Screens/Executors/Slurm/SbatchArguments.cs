namespace Salr.ML.Screens.Executors.Slurm;

/// <summary>The user's own arguments to sbatch.</summary>
internal static class SbatchArguments
{
    /// <summary>The options by which we chain, find and follow our jobs, and those that would stop us.</summary>
    private static readonly string[] Reserved =
    [
        "--array", "-a", "--dependency", "-d", "--job-name", "-J", "--output", "-o", "--error", "-e", "--wait", "-W",
        "--clusters", "-M", "--wrap", "--test-only", "--kill-on-invalid-dep",
    ];

    /// <exception cref="ArgumentException">They cannot be passed on.</exception>
    public static string[] Parse(string line)
    {
        string[] words =
            ShellWords.Split(line) ?? throw new ArgumentException($"--sbatch has a quote that is never closed: {line}");
        if (words is [{ } first, ..] && !first.StartsWith('-'))
        {
            throw new ArgumentException(
                $"--sbatch takes options of sbatch, such as \"--partition=short --mem=2G\", and not '{first}'.");
        }

        return words.Select(OptionOf).FirstOrDefault(Reserved.Contains) is { } taken
            ? throw new ArgumentException($"--sbatch cannot hold {taken}: salr screen needs it to chain and follow its jobs.")
            : words;
    }

    private static string OptionOf(string word) => word is ['-', not '-', ..] ? word[..2] : word.Split('=')[0];
}

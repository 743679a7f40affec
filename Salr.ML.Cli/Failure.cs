namespace Salr.ML.Cli;

/// <summary>An error that is the user's to mend, as a message and an exit code.</summary>
internal sealed record Failure(string Message, int ExitCode)
{
    public const int BadInput = 1;
    public const int BadUsage = 2;

    /// <summary>What shells report for a process stopped by Ctrl-C.</summary>
    public const int Cancelled = 130;

    /// <summary>
    /// Finds the user's mistake in an exception, looking inside the wrappers that ML.NET and parallel loops put round it.
    /// Returns null for a fault of the program, whose stack trace is worth showing.
    /// </summary>
    public static Failure? Explain(Exception? error) => error switch
    {
        null => null,
        OperationCanceledException => new("Cancelled. No unfinished file was kept.", Cancelled),
        InvalidDataException or IOException or UnauthorizedAccessException => new(error.Message, BadInput),
        OutOfMemoryException => new($"There is not enough memory for this input. {error.Message}", BadInput),
        DllNotFoundException => new(
            $"Plots and Parquet files need native libraries, and one is missing on this platform. {error.Message}", BadInput),
        ArgumentException argument and not ArgumentNullException => new(WithoutParameterName(argument), BadUsage),
        AggregateException several => several.InnerExceptions.Select(Explain).FirstOrDefault(found => found is not null),
        _ => Explain(error.InnerException),
    };

    private static string WithoutParameterName(ArgumentException error) =>
        error.Message.Replace($" (Parameter '{error.ParamName}')", "", StringComparison.Ordinal);
}

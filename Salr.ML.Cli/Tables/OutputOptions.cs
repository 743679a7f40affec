using System.CommandLine;

namespace Salr.ML.Cli.Tables;

/// <summary>The outputs that <c>cluster</c> and <c>predict</c> share.</summary>
internal static class OutputOptions
{
    public static Option<string> NewRows() => new("--out")
    {
        HelpName = "rows.csv",
        Description = "Every row, followed by its cluster and confidence. May end in .csv, .tsv, .csv.gz or .parquet.",
        Required = true,
    };

    public static Option<string> NewCounts() =>
        new("--counts") { HelpName = "counts.csv", Description = "The number of rows in each cluster and file." };
}

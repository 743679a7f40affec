using Salr.ML.Plots;

namespace Salr.ML.Cli.Demo;

/// <summary>What one job of the demo has to say: a line for the terminal, and its parts of the report.</summary>
internal sealed record DemoOutcome(string Summary, SalrReport[] Reports);

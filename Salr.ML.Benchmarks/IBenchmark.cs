namespace Salr.ML.Benchmarks;

/// <summary>One benchmark command. Every class that implements this is offered by <see cref="Program"/>.</summary>
internal interface IBenchmark
{
    /// <summary>The word that selects it on the command line.</summary>
    string Name { get; }

    /// <summary>What it measures, in a line.</summary>
    string Summary { get; }

    /// <summary>Measures, and prints Markdown to standard output.</summary>
    void Run(string[] arguments);
}

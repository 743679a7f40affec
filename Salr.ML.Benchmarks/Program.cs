namespace Salr.ML.Benchmarks;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        IBenchmark[] benchmarks = [.. FindBenchmarks().OrderBy(benchmark => benchmark.Name)];
        IBenchmark? chosen = benchmarks.FirstOrDefault(benchmark => benchmark.Name == arguments.FirstOrDefault());
        if (chosen is null)
        {
            Console.Error.WriteLine("Name a benchmark:");
            foreach (IBenchmark benchmark in benchmarks)
            {
                Console.Error.WriteLine($"  {benchmark.Name,-16}{benchmark.Summary}");
            }

            return 2;
        }

        try
        {
            chosen.Run(arguments[1..]);
            return 0;
        }
        catch (DirectoryNotFoundException error)
        {
            Console.Error.WriteLine(error.Message);
            return 1;
        }
    }

    private static IEnumerable<IBenchmark> FindBenchmarks() =>
        typeof(Program).Assembly.GetTypes()
            .Where(type => type.IsClass && !type.IsAbstract && type.IsAssignableTo(typeof(IBenchmark)))
            .Select(Activator.CreateInstance)
            .Cast<IBenchmark>();
}

namespace Salr.ML.Benchmarks;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        if (Array.IndexOf(arguments, "--data") is >= 0 and int flag)
        {
            if (flag + 1 == arguments.Length)
            {
                Console.Error.WriteLine("--data needs a folder.");
                return 2;
            }

            Measure.DataFolder = arguments[flag + 1];
            arguments = [.. arguments[..flag], .. arguments[(flag + 2)..]];
        }

        IBenchmark[] benchmarks = [.. FindBenchmarks().OrderBy(benchmark => benchmark.Name)];
        IBenchmark? chosen = benchmarks.FirstOrDefault(benchmark => benchmark.Name == arguments.FirstOrDefault());
        if (chosen is null)
        {
            Console.Error.WriteLine("Name a benchmark, and with --data FOLDER the data of docs/data.md:");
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
        catch (Exception error) when (error is DirectoryNotFoundException or ArgumentException)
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

using Salr.ML.Imaging.Foreground.Network;

namespace Salr.ML.Benchmarks.Images.Training;

internal sealed class FieldsFitBenchmark : IBenchmark
{
    private const string Weights = "Salr.ML.Imaging/Foreground/Network/NucleusNetwork.bin";
    private const int Seed = 1;
    private const int Steps = 28_000;
    private const int StepsInReport = 1000;
    private const float FirstRate = 0.02f;

    public string Name => "fields-fit";

    public string Summary =>
        "Trains the nucleus network on generated scenes, and replaces its weights, or writes the file given.";

    public void Run(string[] arguments)
    {
        string path = Path.GetFullPath(arguments.FirstOrDefault() ?? Weights);
        if (!Directory.Exists(Path.GetDirectoryName(path)))
        {
            throw new DirectoryNotFoundException($"The folder of {path} is absent. Run this from the root of the checkout.");
        }

        UNet network = NetworkTrainer.Start(Seed);
        double sum = 0;
        Measure.Header("step", "squared error");
        new NetworkTrainer(network, Seed, Workers.Of(null)).Train(Steps, FirstRate, (step, error) =>
        {
            sum += error;
            if (step % StepsInReport == 0)
            {
                Measure.Row($"{step}", $"{sum / StepsInReport:F4}");
                sum = 0;
            }
        });
        NetworkTrainer.Save(network, path);
    }
}

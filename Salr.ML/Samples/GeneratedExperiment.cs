using System.Globalization;
using System.Text;

namespace Salr.ML.Samples;

/// <summary>Blood samples in two groups and two batches, in which one rare population has grown.</summary>
internal static class GeneratedExperiment
{
    /// <summary>The index of the population that the treatment makes three times as common.</summary>
    public const int Changed = 5;

    public const int Samples = 12;

    private const double Growth = 3;

    /// <summary>How much each population's share varies between samples of one group, as a share of itself.</summary>
    private const double Variation = 0.2;

    private const double Deviation = 0.3;

    private static readonly string[] s_markers = ["CD3", "CD4", "CD8", "CD19", "CD14", "CD56", "CD69"];

    private static readonly (string Name, double Share, double[] Mean)[] s_populations =
    [
        ("CD4 T", 0.38, [4, 4, 1, 1, 1, 1, 1]),
        ("CD8 T", 0.22, [4, 1, 4.5, 1, 1, 1, 1]),
        ("monocyte", 0.18, [1, 2.2, 1, 1, 4.5, 1, 1]),
        ("B", 0.12, [1, 1, 1, 4, 1, 1, 1]),
        ("NK", 0.08, [1, 1, 1.8, 1, 1, 4, 1]),
        ("activated CD8 T", 0.02, [4, 1, 4.5, 1, 1, 1, 3.5]),
    ];

    /// <summary>The second day's effect on each marker. It is enough to make every population come out twice.</summary>
    private static readonly (double Gain, double Offset)[] s_secondDay =
        [(1.15, 0.6), (0.85, -0.5), (1.1, 0.7), (0.9, 0.8), (1.15, -0.8), (0.85, 0.9), (1.1, 0.7)];

    public static string FileName(int sample) => $"donor{sample + 1:00}.csv";

    public static string Sheet() => "file,group,batch\n" + string.Concat(Enumerable.Range(0, Samples).Select(sample =>
        $"{FileName(sample)},{(IsTreated(sample) ? "treated" : "control")},{(IsSecondDay(sample) ? "day 2" : "day 1")}\n"));

    /// <summary>One sample's file: the markers, and each cell's true population.</summary>
    public static string Table(int sample, int rows, int seed)
    {
        var random = new SeededRandom(seed, sample);
        double[] shares = Shares([.. s_populations.Select(own => own.Share)], IsTreated(sample) ? Changed : null, random);
        var text = new StringBuilder($"{string.Join(',', s_markers)},truth\n");
        for (int row = 0; row < rows; row++)
        {
            (string name, _, double[] mean) = s_populations[Pick(shares, random)];
            for (int marker = 0; marker < mean.Length; marker++)
            {
                (double gain, double offset) = IsSecondDay(sample) ? s_secondDay[marker] : (1, 0);
                double value = mean[marker] + (Deviation * random.NextGaussian());
                text.Append(CultureInfo.InvariantCulture, $"{(gain * value) + offset:F4},");
            }

            text.Append(name).Append('\n');
        }

        return text.ToString();
    }

    /// <summary>One sample's shares: each varies lognormally about the usual, and one may have grown.</summary>
    public static double[] Shares(double[] usual, int? grown, SeededRandom random)
    {
        double[] sizes = [.. usual.Select((share, population) =>
            share * (population == grown ? Growth : 1) * Math.Exp(Variation * random.NextGaussian()))];
        double total = sizes.Sum();
        return Array.ConvertAll(sizes, size => size / total);
    }

    /// <summary>Draws a population by its share.</summary>
    public static int Pick(double[] shares, SeededRandom random)
    {
        double left = random.NextDouble();
        int population = 0;
        while (population < shares.Length - 1 && (left -= shares[population]) >= 0)
        {
            population++;
        }

        return population;
    }

    private static bool IsTreated(int sample) => sample % 2 == 1;

    private static bool IsSecondDay(int sample) => sample >= Samples / 2;
}

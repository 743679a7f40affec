using System.Diagnostics;
using System.Globalization;
using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Masks;

/// <summary>Runs scikit-image's watershed on one of the paper's masks.</summary>
internal static class WatershedPeer
{
    private const string Python = "/usr/bin/python3";

    /// <summary>The least distance between peaks that suits these masks best.</summary>
    private const string PeakDistance = "7";

    /// <summary>Its centres, and the seconds that it spent between reading and writing.</summary>
    public static (NucleusCenter[] Centers, double Seconds) Run(string name)
    {
        string table = Path.GetTempFileName();
        try
        {
            string[] arguments = [Measure.SharedPath("peers/watershed.py"), MarkedMask.PathOf(name), PeakDistance, table];
            using Process process = Process.Start(new ProcessStartInfo(Python, arguments) { RedirectStandardOutput = true })!;
            string printed = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? (MarkedMask.ReadCenters(table), double.Parse(printed, CultureInfo.InvariantCulture))
                : throw new InvalidOperationException($"The watershed peer failed. It needs scikit-image for {Python}.");
        }
        finally
        {
            File.Delete(table);
        }
    }
}

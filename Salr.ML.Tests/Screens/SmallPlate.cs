using Salr.ML.Imaging;

namespace Salr.ML.Tests.Screens;

/// <summary>The demo plate, cut down to a few fields.</summary>
internal static class SmallPlate
{
    public const int Fields = 4;

    public static SyntheticPlate Write(string folder)
    {
        var plate = SyntheticPlate.Write(folder, sites: 1);
        string[] kept = ["B02", "B06", "C02", "C06"];
        bool IsKept(string text) => kept.Any(well => text.Contains(well, StringComparison.Ordinal));

        Array.ForEach([.. Directory.GetFiles(folder, "*.tif").Where(file => !IsKept(Path.GetFileName(file)))], File.Delete);
        File.WriteAllLines(
            plate.SampleSheet, [.. File.ReadAllLines(plate.SampleSheet).Where((line, row) => row == 0 || IsKept(line))]);
        return plate;
    }
}

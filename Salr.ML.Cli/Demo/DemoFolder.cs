namespace Salr.ML.Cli.Demo;

/// <summary>
/// The files of the demo. Their names are ones that a user's own work may have, so only an earlier demo is replaced.
/// </summary>
internal sealed class DemoFolder(string folder)
{
    private const string Heading = "Made by 'salr demo', which replaces these files when it is run again.";

    public string Plate => PathOf("plate");

    public string PlateTable => PathOf("plate.csv");

    public string Phenotypes => PathOf("phenotypes.csv");

    public string Abundance => PathOf("abundance.csv");

    public string Explorer => PathOf("explore.html");

    public string Cells => PathOf("cells.csv");

    public string Image => PathOf("nuclei.tif");

    public string Rows => PathOf("rows.csv");

    public string Centers => PathOf("centers.csv");

    public string Nuclei => PathOf("nuclei.csv");

    public string Report => PathOf("report.html");

    private string ReadMe => PathOf("README.txt");

    public void Create()
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new ArgumentException($"--out is '{folder}', but must name a folder.");
        }

        bool isEarlierDemo = File.Exists(ReadMe) && File.ReadLines(ReadMe).FirstOrDefault() == Heading;
        string[] own = [Plate, PlateTable, Phenotypes, Abundance, Explorer, Cells, Image, Rows, Centers, Nuclei, Report, ReadMe];
        if (!isEarlierDemo && Array.Find(own, Path.Exists) is { } taken)
        {
            throw new ArgumentException($"{taken} exists, and is not from an earlier demo. Name another folder with --out.");
        }

        Directory.CreateDirectory(folder);
        AtomicFile.Write(ReadMe, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes($"""
            {Heading}

            report.html     the results: open it in a browser
            explore.html    the plate's phenotypes to explore, with pictures of their nuclei
            plate/          a generated DNA-damage plate: a file for each channel, and each well's dose in samples.csv
            plate.csv       its nuclei, with their foci, cytoplasm and texture
            phenotypes.csv  the whole ones, with the cluster found for each
            abundance.csv   each cluster's share at each dose, tested against dose 0
            cells.csv       generated cells with five markers. Label is the truth: 1 is the common population,
                            2 to 4 are rare arms that have no density peak, and 5 is a small cluster
            rows.csv        the same rows, with the cluster found for each
            centers.csv     the clusters' sizes and centres
            nuclei.tif      a generated image of touching nuclei: DAPI and two markers
            nuclei.csv      the nuclei found, with their measurements

            To try in this folder:

            {string.Join('\n', ExamplesHelp.Examples.Skip(1).Select(line => $"  salr {line}"))}

            """)));
    }

    private string PathOf(string name) => Path.Combine(folder, name);
}

// From the files of a DNA-damage plate, through measurements, to phenotypes and their response to the dose.
//   dotnet run examples/cell-phenotypes.cs
#:project ../Salr.ML.Plots
#:property PublishAot=false

using Microsoft.ML;
using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Plots;

// Fifteen wells with a file for each of two channels, and a sheet that gives each well its dose.
string folder = Path.GetFullPath(Path.Combine("salr-examples", "plate"));
var plate = SyntheticPlate.Write(folder, sites: 1);

var detection = new NucleiOptions { Channels = "DAPI=_w1,H2AX=_w2", Measure = NucleiMeasures.All };
NucleiBatchResult batch = NucleiBatch.Run([folder], new NucleiBatchOptions { Detection = detection });
foreach (NucleiFileResult field in batch.Files)
{
    Console.WriteLine(field.Error ?? $"{Path.GetFileName(field.Path)}: {field.Count} nuclei. {string.Join(' ', field.Warnings)}");
}

var ml = new MLContext(seed: 1);
string nuclei = Path.Combine(folder, "nuclei.csv");
ml.Data.SaveTable(batch.Table, nuclei);

// The columns are chosen and scaled for us. Nuclei that the edge of an image cuts off are left out.
using Table table = ml.Data.LoadTable([nuclei], new TableOptions { SkipEdge = true });
using ClusteredTable phenotypes = ml.Clustering.FitTable(table, new TableFitOptions
{
    Experiment = new() { SampleSheet = plate.SampleSheet, GroupColumn = "dose", Control = "0" },
});

foreach (IGrouping<uint, AbundanceChange> doses in phenotypes.TestAbundance().GroupBy(change => change.Cluster))
{
    string shares = string.Join(", ", doses.Select(dose => $"{dose.Share:P0} at {dose.Group}"));
    Console.WriteLine(
        $"{phenotypes.Model.Clusters[(int)doses.Key - 1].Name}: {doses.First().ControlShare:P0} untreated, {shares}");
}

string page = Path.Combine(folder, "explore.html");
SalrExplorer.Of(phenotypes).Save(page);
Console.WriteLine($"Open {page}");

// From the files of two groups, measured on two days, to the population that changed.
//   dotnet run examples/compare-groups.cs
#:project ../Salr.ML.Plots
#:property PublishAot=false

using Microsoft.ML;
using Salr.ML;
using Salr.ML.IO;
using Salr.ML.Plots;

// Twelve CSV files, and a sheet that gives the group and the batch of each.
string output = Path.GetFullPath(Path.Combine("salr-examples", "experiment"));
var files = SampleExperiment.Write(output);

var ml = new MLContext(seed: 1);
using Table table = ml.Data.LoadTable(files.Tables);
using ClusteredTable clustered = ml.Clustering.FitTable(table, new TableFitOptions
{
    Experiment = new() { SampleSheet = files.Sheet, BatchColumn = "batch", GroupColumn = "group", Control = "control" },
});

foreach (AbundanceChange change in clustered.TestAbundance().OrderBy(change => change.P))
{
    string name = clustered.Model.Clusters[(int)change.Cluster - 1].Name;
    Console.WriteLine($"{name,-20} {change.ControlShare,7:P1} to {change.Share,7:P1}, adjusted p {change.AdjustedP:G2}");
}

foreach (string warning in clustered.Warnings)
{
    Console.Error.WriteLine(warning);
}

string report = Path.Combine(output, "report.html");
clustered.Save(new TableOutputs { Abundance = Path.Combine(output, "abundance.csv") });
SalrReport.Of(clustered).Save(report);
Console.WriteLine($"Open {report}");

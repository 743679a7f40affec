// SALR beside the built-in KMeans, on a table with rare populations.
//   dotnet run examples/rare-populations.cs [TABLE [TRUTH-COLUMN]]
#:project ../Salr.ML.Plots
#:property PublishAot=false

using Microsoft.ML;
using Salr.ML;
using Salr.ML.Plots;

var ml = new MLContext(seed: 1);
IDataView cells = args.Length > 0 ? ml.Data.LoadTable(args[0]) : SampleTables.RareArms();
string? truth = args.Length > 0 ? args.ElementAtOrDefault(1) : "Label";

KMeansComparison comparison = ml.Clustering.CompareWithKMeans(cells, new ComparisonOptions { TruthColumnName = truth });
Console.WriteLine(comparison);

string report = Path.Combine(Directory.CreateDirectory("salr-examples").FullName, "comparison.html");
SalrReport.Of(comparison).Save(report);
Console.WriteLine($"Open {report}");

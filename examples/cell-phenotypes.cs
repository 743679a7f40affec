// From images, through measurements, to phenotypes.
//   dotnet run examples/cell-phenotypes.cs [IMAGE or FOLDER...]
#:project ../Salr.ML.Plots
#:property PublishAot=false

using Microsoft.ML;
using Salr.ML;
using Salr.ML.Imaging;
using Salr.ML.Plots;

string output = Directory.CreateDirectory("salr-examples").FullName;
string[] images = args.Length > 0 ? args : [.. Enumerable.Range(1, 6).Select(SaveSampleImage)];

NucleiBatchResult batch = NucleiBatch.Run(images, new NucleiBatchOptions { OverlayPath = Path.Combine(output, "overlays") });
foreach (NucleiFileResult file in batch.Files)
{
    Console.WriteLine(file.Error ?? $"{Path.GetFileName(file.Path)}: {file.Count} nuclei");
}

// The table has a row for each nucleus. Its Features column holds the area and each channel's mean.
var ml = new MLContext(seed: 1);
SalrTransformer fitted = ml.Clustering.Trainers.Salr().Fit(batch.Table);
foreach (SalrCluster cluster in fitted.Model.Clusters)
{
    IEnumerable<string> center = fitted.Model.FeatureNames.Zip(cluster.Center, (name, value) => $"{name} {value:F0}");
    Console.WriteLine($"Phenotype {cluster.Label}: {cluster.Rows} nuclei, {string.Join(", ", center)}");
}

string report = Path.Combine(output, "phenotypes.html");
SalrReport.Of(fitted.Model, batch.Table).Save(report);
Console.WriteLine($"Open {report}");

string SaveSampleImage(int seed)
{
    string path = Path.Combine(output, $"field-{seed}.tif");
    SyntheticNuclei.Generate(seed).Save(path);
    return path;
}

// Fits a model and saves it, for serve-model.cs to load.
//   dotnet run examples/save-model.cs
#:project ../Salr.ML
#:property PublishAot=false

using Microsoft.ML;
using Salr.ML;

var ml = new MLContext(seed: 1);
IDataView cells = SampleTables.RareArms();
SalrTransformer fitted = ml.Clustering.Trainers.Salr().Fit(cells);

string path = Path.Combine(Directory.CreateDirectory("salr-examples").FullName, "model.zip");
ml.Model.Save(fitted, cells.Schema, path);
Console.WriteLine($"Saved {fitted.Model.Clusters.Count} clusters of {string.Join(", ", fitted.Model.FeatureNames)} to {path}");

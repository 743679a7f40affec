// Serves the model that save-model.cs saved. A request is one row, as a JSON array.
//   dotnet run examples/serve-model.cs
//   curl --json "[-1, 5, 0, 0, -4]" http://localhost:5000/predict
#:sdk Microsoft.NET.Sdk.Web
#:project ../Salr.ML
#:property PublishAot=false
#:property EnableDefaultRunWorkingDirectory=false

using Microsoft.ML;
using Salr.ML;

string path = Path.Combine("salr-examples", "model.zip");
if (!File.Exists(path))
{
    Console.Error.WriteLine($"There is no {path}. Run save-model.cs from this folder first.");
    return 1;
}

// One SalrModel serves every thread, so no pool of prediction engines is needed. It takes rows as the trainer saw
// them: if your pipeline transforms its features first, serve the whole pipeline through a PredictionEngine.
SalrModel model = new MLContext().Model.Load(path, out _).GetSalrModel();

WebApplication app = WebApplication.Create(args);
app.MapPost("/predict", (float[] row) => row.Length == model.FeatureNames.Count && row.All(float.IsFinite)
    ? Results.Ok(model.Predict(row))
    : Results.BadRequest($"Send one finite number for each of {string.Join(", ", model.FeatureNames)}."));
app.Run();
return 0;

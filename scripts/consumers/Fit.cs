// Does both jobs with the packed libraries, and saves each model beside its answers, for Load.cs to match.
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML;
using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Onnx;
using Salr.ML.Plots;
using Salr.ML.Screens;

var ml = new MLContext(seed: 1);

ml.Data.SaveTable(SampleTables.RareArms(rows: 50_000), "cells.csv");
IDataView cells = ml.Data.LoadFromTextFile(
    "cells.csv", [new TextLoader.Column("Features", DataKind.Single, 0, 4)], separatorChar: ',', hasHeader: true);
SalrTransformer clusterer = ml.Clustering.Trainers.Salr().Fit(cells);
ml.Model.Save(clusterer, cells.Schema, "clusters.zip");
File.WriteAllLines("clusters.fitted", clusterer.Transform(cells).GetColumn<uint>("PredictedLabel").Select(label => $"{label}"));
SalrOnnx.Of(clusterer, cells.Schema).Save("clusters.onnx");
SalrPlots.Density(clusterer.Model, cells).SavePng("clusters.png");

SyntheticNuclei sample = SyntheticNuclei.Generate();
sample.Save("nuclei.tif");
IDataView images = ml.Data.LoadFromEnumerable([new { Image = "nuclei.tif" }]);
ITransformer detector = ml.Transforms.DetectNuclei("Nuclei", "Image").Fit(images);
ml.Model.Save(detector, images.Schema, "nuclei.zip");
float[] areas = [.. ml.Data.ListNuclei(detector.Transform(images)).GetColumn<float>("area")];
File.WriteAllLines("nuclei.fitted", areas.Select(area => $"{area}"));
ml.Data.SaveTable(NucleiDetector.Detect(sample.Image).ToDataView(), "library-nuclei.csv");
Screen.Run(["nuclei.tif"], "library-screen");

ml.Data.SaveTable(cells, "cells.parquet");
using Table parquet = ml.Data.LoadTable("cells.parquet");

int clusters = clusterer.Model.Clusters.Count;
int trueNuclei = sample.Phenotypes.Count;
Console.WriteLine($"{clusters} clusters, {areas.Length} nuclei of {trueNuclei}, {parquet.GetRowCount()} rows of Parquet");
return clusters > 1 && Math.Abs(areas.Length - trueNuclei) < 0.1 * trueNuclei && parquet.GetRowCount() == 50_000 ? 0 : 1;

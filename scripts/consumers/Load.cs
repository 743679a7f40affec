// Loads the models that Fit.cs saved, with ml.Model.Load alone: nothing is registered, and no Salr.ML code has run yet.
using Microsoft.ML;
using Microsoft.ML.Data;

var ml = new MLContext();
ITransformer clusterer = ml.Model.Load("clusters.zip", out _);
ITransformer detector = ml.Model.Load("nuclei.zip", out _);

IDataView cells = ml.Data.LoadFromTextFile(
    "cells.csv", [new TextLoader.Column("Features", DataKind.Single, 0, 4)], separatorChar: ',', hasHeader: true);
File.WriteAllLines("clusters.loaded", clusterer.Transform(cells).GetColumn<uint>("PredictedLabel").Select(label => $"{label}"));

IDataView images = ml.Data.LoadFromEnumerable([new { Image = "nuclei.tif" }]);
File.WriteAllLines("nuclei.loaded", Areas(detector.Transform(images)).Select(area => $"{area}"));

// A method of its own, since compiling a call to ListNuclei loads its assembly.
IEnumerable<float> Areas(IDataView detected) => ml.Data.ListNuclei(detected).GetColumn<float>("area");

// Draws the particles' paths in the well, and shows what the attractive extent does.
//   dotnet run examples/how-it-works.cs
#:project ../Salr.ML.Plots
#:property PublishAot=false

using Microsoft.ML;
using Salr.ML;
using Salr.ML.IO;
using Salr.ML.Plots;

var ml = new MLContext(seed: 1);
string output = Directory.CreateDirectory("salr-examples").FullName;
string path = Path.Combine(output, "cells.csv");
ml.Data.SaveTable(SampleTables.RareArms(), path);
using Table cells = ml.Data.LoadTable(path);

// Particles closer than the extent gather into one seed, and those farther apart repel. With joining off, each seed is a cluster.
foreach (int extent in new[] { 2, 3, 4 })
{
    var options = new SalrOptions
    {
        // Two columns, so that the whole well can be drawn.
        FeatureColumnNames = ["CD4", "CD25"],
        AttractiveExtent = extent,
        Search = new SearchOptions { JoinSeeds = false, RecordTrajectories = true },
    };
    SalrModel model = ml.Clustering.Trainers.Salr(options).Fit(cells).Model;

    string picture = Path.Combine(output, $"well-{extent}.png");
    SalrPlots.Well(model).SavePng(picture);
    Console.WriteLine($"Extent {extent}: {model.Clusters.Count} seeds, drawn in {picture}");
}

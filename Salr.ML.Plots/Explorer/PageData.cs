using System.Text.Json.Serialization;
using Salr.ML.Plots.Explorer.Cells;

namespace Salr.ML.Plots.Explorer;

// The page's script reads these records as JSON. Page/types.js describes each field, and changes with them.
internal sealed record PageData(
    string Key,
    string[] Files,
    string[] Steps,
    string[] Warnings,
    int Clusters,
    double DoubtfulStability,
    long Unlabelled,
    int AllFeatures,
    FeatureData[] Features,
    FeatureData[] Others,
    NodeData[] Nodes,
    int[] Leaves,
    ExperimentData Experiment,
    MapData Map,
    GalleryData? Gallery);

internal sealed record FeatureData(string Name, double Low, double High, double Origin, double Step, byte[] Codes);

internal sealed record NodeData(
    int Parent, string Name, string? Given, double? Stability, long Trained, int Mapped, double[]? Means, TestData?[]? Tests);

internal sealed record TestData(double Fold, double? P);

internal sealed record ExperimentData(string? GroupColumn, string[] Groups, bool HasControl, double Rate, SampleData[] Samples);

internal sealed record SampleData(string Name, int Group, string? Plate, string? Well, long[] Counts);

internal sealed record MapData(byte[] X, byte[] Y, byte[] Samples, int Neighbours, double Kept, double KeptByComponents);

[JsonSerializable(typeof(PageData))]
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
internal sealed partial class PageJson : JsonSerializerContext;

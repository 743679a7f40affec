using System.Text;
using Microsoft.ML;
using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Plots.Profiles;
using Salr.ML.Plots.Reports;

namespace Salr.ML.Plots;

/// <summary>
/// One HTML page that holds its own pictures, runs no script and fetches nothing. Names from files stay text in it.
/// </summary>
public sealed class SalrReport
{
    private const int PreviewSide = 1024;

    private readonly string _title;
    private readonly string _body;

    private SalrReport(string title, string body)
    {
        _title = title;
        _body = body;
    }

    /// <summary>
    /// A report of each cluster's size, support, stability and distinguishing features, with plots, settings and warnings.
    /// </summary>
    /// <param name="model">The clusters.</param>
    /// <param name="data">The rows that were fitted, with the columns that the trainer read. They are read once.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static SalrReport Of(SalrModel model, IDataView data, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        return OfClusters(model, data, new TableSource(model.Warnings), experiment: null, cancellationToken);
    }

    /// <summary>
    /// A report of a table's clusters that also names its files, the columns left and the transforms. For several samples, it
    /// shows each one's shares, and what changed between their groups.
    /// </summary>
    /// <param name="table">The result of <c>FitTable</c>.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="ArgumentException">The table was labelled by a saved model.</exception>
    public static SalrReport Of(ClusteredTable table, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(table);
        IDataView features = table.Features
            ?? throw new ArgumentException("A report needs the result of FitTable, not of PredictTable.", nameof(table));
        ExperimentSections? experiment = table.Experiment.Samples.Length > 1
            ? ExperimentSections.Of(table, cancellationToken)
            : null;
        return OfClusters(table.Model, features, TableSource.Of(table), experiment, cancellationToken);
    }

    /// <summary>A report of the times, scores and centres of SALR and KMeans.</summary>
    /// <param name="comparison">The runs.</param>
    public static SalrReport Of(KMeansComparison comparison)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        return new SalrReport(ComparisonSections.Title, ComparisonSections.Body(comparison));
    }

    /// <summary>A report of one image's nuclei: their outlines, counts and sizes, with settings and warnings.</summary>
    /// <param name="nuclei">The nuclei.</param>
    public static SalrReport Of(NucleiResult nuclei)
    {
        ArgumentNullException.ThrowIfNull(nuclei);
        string name = nuclei.Image.Header.Path ?? "image";
        var file = new NucleiFileResult(name)
        {
            Count = nuclei.Nuclei.Count,
            Rows = nuclei.Rows(name),
            Layout = nuclei.Layout,
            Warnings = nuclei.Warnings,
            Quality = nuclei.Quality,
            Preview = nuclei.DrawOverlay(PreviewSide),
        };
        return OfNuclei([file], nuclei.Options);
    }

    /// <summary>
    /// A report of a batch of images. It pictures those that <see cref="NucleiBatchOptions.Previews"/> asked for.
    /// </summary>
    /// <param name="batch">The batch, whose checkpoints must not yet have been deleted.</param>
    public static SalrReport Of(NucleiBatchResult batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        return OfNuclei(batch.Files, batch.Options);
    }

    /// <summary>The whole page.</summary>
    public string ToHtml() => Html.Page(_title, _body);

    /// <summary>Writes the page.</summary>
    /// <param name="path">The file. It is written whole or not at all.</param>
    public void Save(string path) => AtomicFile.Write(path, WriteTo);

    /// <summary>The page's title.</summary>
    public override string ToString() => _title;

    internal static SalrReport Join(string title, string introduction, params SalrReport[] parts) =>
        new(title, Html.Element("header", introduction) + string.Concat(parts.Select(part => part._body)));

    internal void WriteTo(Stream stream)
    {
        stream.Write(Encoding.UTF8.GetBytes(ToHtml()));
        stream.Flush();
    }

    private static SalrReport OfClusters(
        SalrModel model,
        IDataView data,
        TableSource source,
        ExperimentSections? experiment,
        CancellationToken cancellationToken) => new(
            ClusterSections.Title(model),
            ClusterSections.Body(TableProfile.Read(model, data, cancellationToken), source, experiment));

    private static SalrReport OfNuclei(IReadOnlyList<NucleiFileResult> files, NucleiOptions options) =>
        new(NucleiSections.Title(files), NucleiSections.Body(files, options));
}

using System.Net;
using System.Text;
using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.IO.Workflows.Labelling;
using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Explorer;

namespace Salr.ML.Plots;

/// <summary>
/// One HTML page in which to see a table's populations on a map and in their tree, look at their cells, and name them. It works
/// offline and fetches nothing. A notebook shows it inline. It is immutable, and the same rows and seed give the same page.
/// </summary>
[TypeFormatterSource(typeof(NotebookFormatter), PreferredMimeTypes = [NotebookFormatter.Html])]
public sealed class SalrExplorer : IShownInline
{
    private readonly string _title;
    private readonly string _page;

    private SalrExplorer(string title, string page, IReadOnlyList<string> warnings)
    {
        _title = title;
        _page = page;
        Warnings = warnings;
    }

    /// <summary>What the page lacks and why, such as pictures of nuclei whose images were not found.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The page of some rows, which are taken for one sample.</summary>
    /// <param name="model">The populations.</param>
    /// <param name="data">Any rows that have the columns that the trainer read. They are read once.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidDataException">No row has all the features.</exception>
    public static SalrExplorer Of(SalrModel model, IDataView data, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        (ExplorerPart part, SampleCounts counts) = ExplorerPass.Read(model, data, cancellationToken);
        var workers = Workers.Of(model.Options.NumberOfThreads, cancellationToken);
        return Of(part, new ExplorerSource(counts) { Warnings = model.Warnings }, workers);
    }

    /// <summary>The page of a table, with its samples, groups and tests of abundance.</summary>
    /// <param name="table">The result of <c>FitTable</c> or <c>PredictTable</c>. Its rows are read once.</param>
    /// <param name="progress">Hears how far the work has come.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidDataException">No row has all the features.</exception>
    public static SalrExplorer Of(
        ClusteredTable table, IProgress<SalrProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(table);
        ExplorerPart part = ExplorerPass.Read(table, progress, cancellationToken);
        var source = ExplorerSource.Of(table, cancellationToken);
        progress?.Report(new SalrProgress("Mapping", double.NaN));
        return Of(part, source, new Workers(table.Threads, cancellationToken));
    }

    /// <summary>The whole page.</summary>
    public string ToHtml() => _page;

    /// <summary>Writes the page.</summary>
    /// <param name="path">The file. It is written whole or not at all.</param>
    public void Save(string path) => AtomicFile.Write(path, WriteTo);

    /// <summary>The page's title.</summary>
    public override string ToString() => _title;

    /// <summary>A frame keeps the page's style and policy apart from the notebook's.</summary>
    string IShownInline.ToHtml() => $"<iframe title=\"{Markup.Escape(_title)}\" style=\"width: 100%; height: 820px; border: 0\" "
        + $"srcdoc=\"{WebUtility.HtmlEncode(_page)}\"></iframe>";

    internal static SalrExplorer Of(ExplorerPart part, ExplorerSource source, Workers workers)
    {
        var builder = new PageBuilder(part, source, workers);
        PageData data = builder.Build();
        string title = data.Files is [string only] ? $"Populations of {only}" : "Populations";
        return new SalrExplorer(title, PageText.Of(title, data), builder.Warnings.AsReadOnly());
    }

    internal void WriteTo(Stream stream)
    {
        stream.Write(Encoding.UTF8.GetBytes(_page));
        stream.Flush();
    }
}

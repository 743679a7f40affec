using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Profiles;
using Salr.ML.Plots.Reports;

namespace Salr.ML.Plots;

/// <summary>SALR and ML.NET's KMeans on the same rows. A notebook shows it inline, as tables.</summary>
[TypeFormatterSource(typeof(NotebookFormatter), PreferredMimeTypes = [NotebookFormatter.Html])]
public sealed class KMeansComparison : IShownInline
{
    internal KMeansComparison(
        TableProfile profile, TableSource source, ComparedRun salr, ComparedRun[] kMeans, TrueClass[] classes)
    {
        Profile = profile;
        Source = source;
        Salr = salr;
        KMeans = kMeans.AsReadOnly();
        Classes = classes.AsReadOnly();
    }

    /// <summary>SALR's clusters.</summary>
    public SalrModel Model => Profile.Model;

    /// <summary>SALR's run.</summary>
    public ComparedRun Salr { get; }

    /// <summary>The runs of KMeans, by rising k. There is at least one.</summary>
    public IReadOnlyList<ComparedRun> KMeans { get; }

    /// <summary>The true classes, the largest first. Empty if no truth was given.</summary>
    public IReadOnlyList<TrueClass> Classes { get; }

    /// <summary>The warnings of reading and fitting, and any k that KMeans could not reach.</summary>
    public IReadOnlyList<string> Warnings => Source.Warnings;

    internal TableProfile Profile { get; }

    internal TableSource Source { get; }

    /// <summary>The times and scores, as tables of plain text.</summary>
    public override string ToString() => ComparisonSections.PlainText(this);

    string IShownInline.ToHtml() => ComparisonSections.Scores(this);

    internal ComparedRun FindKMeans(int? k) => k is null
        ? KMeans.MinBy(run => Math.Abs(run.Centers.Count - Salr.Centers.Count))!
        : KMeans.FirstOrDefault(run => run.Centers.Count == k)
            ?? throw Guard.OutOfRange(
                nameof(k), k, $"one that was run: {string.Join(", ", KMeans.Select(run => run.Centers.Count))}");
}

/// <summary>One of the classes that a comparison is scored against.</summary>
/// <param name="Name">Its value in the truth column.</param>
/// <param name="Rows">The number of its rows that have every feature.</param>
public sealed record TrueClass(string Name, long Rows);

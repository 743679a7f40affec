using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Workflows.Labelling;

/// <summary>A table seen as a model's features, before any batch is corrected.</summary>
internal interface IFeatureRows
{
    TableView Table { get; }

    int Width { get; }

    /// <summary>A reader of whichever row a cursor on <see cref="Table"/> is at.</summary>
    IFeatureReader Follow(TableCursor cursor);
}

internal interface IFeatureReader : IDisposable
{
    /// <summary>How much the current row counts.</summary>
    double Weight { get; }

    /// <summary>Writes the current row's features, and returns the number of its stratum.</summary>
    int Read(Span<double> features);
}

internal static class FeatureRows
{
    /// <summary>One parallel pass. Each thread's work gives a result, and those come in no fixed order.</summary>
    public static T[] Pass<T>(
        this IFeatureRows rows, Workers workers, Action<double> onBlock, Func<TableCursor, IFeatureReader, T> drain)
    {
        System.Collections.Concurrent.ConcurrentBag<T> results = [];
        Passes.Run(report => rows.Table.Open(rows.Table.Schema, workers.Threads, report), workers, onBlock, cursor =>
        {
            using IFeatureReader reader = rows.Follow(cursor);
            results.Add(drain(cursor, reader));
        });
        return [.. results];
    }
}

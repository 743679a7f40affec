using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Labelling;
using Salr.ML.Models;
using Salr.ML.Pipelines;
using Salr.ML.Plots.Explorer.Cells;

namespace Salr.ML.Plots.Explorer;

/// <summary>The one pass over a table that its page takes.</summary>
internal static class ExplorerPass
{
    public static ExplorerPart Read(ClusteredTable table, IProgress<SalrProgress>? progress, CancellationToken cancellation)
    {
        int[] sampleOf = table.Experiment.SampleOf;
        ExplorerPart[] parts = table.Visit("Sampling", progress, Drain, cancellation);
        Array.ForEach(parts[1..], part => parts[0].Merge(part));
        return parts[0];

        ExplorerPart Drain(TableCursor cursor, RowLabeller.Lane lane)
        {
            var part = new ExplorerPart(table.Model);
            Action add = Adder(part, cursor, lane, sampleOf);
            while (cursor.MoveNext())
            {
                lane.Label();
                add();
            }

            return part;
        }
    }

    /// <summary>Gives what adds to a part the row that a cursor is at, once a lane has labelled it.</summary>
    public static Action Adder(ExplorerPart part, TableCursor cursor, RowLabeller.Lane lane, int[] sampleOf)
    {
        var nuclei = NucleusReader.For(cursor);
        var others = new OtherColumns(cursor, part.Model);
        part.OtherNames = others.Names;
        Func<ulong> id = Ids(cursor);
        return () => part.Add(id(), lane.Reading.Leaf, sampleOf[lane.Stratum], lane.Features, others, nuclei);
    }

    /// <summary>Reads a view, all of whose rows are one sample.</summary>
    public static (ExplorerPart Part, SampleCounts Counts) Read(SalrModel model, IDataView data, CancellationToken cancellation)
    {
        data = MissingValues.AsNaN(data, model.Options);
        var columns = new FeatureColumns(data.Schema, model.Options.InputColumns);
        using DataViewRowCursor cursor = data.GetRowCursor(
            columns.Columns.Union(NucleusReader.Columns(data.Schema)).Union(OtherColumns.In(data.Schema, model)));
        FeatureColumns.Reader reader = columns.CreateReader(cursor);
        Labeller.Reading reading = model.Labeller.CreateReading();
        var nuclei = NucleusReader.For(cursor);
        var others = new OtherColumns(cursor, model);
        var part = new ExplorerPart(model) { OtherNames = others.Names };
        var features = new double[model.FeatureNames.Count];
        var counts = new long[model.Tree.Nodes.Count + 1];
        while (cursor.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            reader.Read(features);
            reading.Read(features);
            counts[reading.Leaf]++;
            part.Add((ulong)cursor.Position, reading.Leaf, sample: 0, features, others, nuclei);
        }

        return (part, new SampleCounts([new Sample("all rows")], [counts]));
    }

    private static Func<ulong> Ids(DataViewRow row)
    {
        ValueGetter<DataViewRowId> getter = row.GetIdGetter();
        DataViewRowId id = default;
        return () =>
        {
            getter(ref id);
            return id.Low ^ SeededRandom.Mix(id.High);
        };
    }
}

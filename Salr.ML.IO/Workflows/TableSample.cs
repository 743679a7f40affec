using Salr.ML.IO.Tables.Samples;

namespace Salr.ML.IO;

/// <summary>One sample of a labelled table: a file, a data set, or the rows that share a value of the sample column.</summary>
public sealed class TableSample
{
    internal TableSample(Sample sample, long[] counts)
    {
        Name = sample.Name;
        Group = sample.Group;
        Batch = sample.Batch;
        Counts = counts.AsReadOnly();
    }

    /// <summary>The file's name or the column's value. A well of one of several plates is named as <c>plate1:B03</c>.</summary>
    public string Name { get; }

    /// <summary>Its value of <see cref="ExperimentOptions.GroupColumn"/>, or null if it has none.</summary>
    public string? Group { get; }

    /// <summary>Its value of <see cref="ExperimentOptions.BatchColumn"/>, or null if it has none, or several.</summary>
    public string? Batch { get; }

    /// <summary>Its number of rows with each label, from 0 (not labelled) up.</summary>
    public IReadOnlyList<long> Counts { get; }
}

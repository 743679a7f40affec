namespace Salr.ML.Rows;

/// <summary>A table of features that can be read any number of times.</summary>
internal interface IRowSource
{
    IReadOnlyList<string> FeatureNames { get; }

    /// <summary>The number of rows, if it is known without reading them.</summary>
    long? Count { get; }

    /// <summary>Opens up to <paramref name="most"/> readers, which between them give each row once.</summary>
    IRowReader[] Open(int most);
}

internal interface IRowReader : IDisposable
{
    /// <summary>Fills the block with the next rows. False when there are none.</summary>
    bool Read(RowBlock block);
}

namespace Salr.ML.IO.Formats;

/// <summary>
/// A row that can give its cells as its file spelled them, so that a writer need not parse and print them again.
/// </summary>
internal interface IWrittenRow
{
    bool HasSpelling(int column);

    /// <summary>The cell in UTF-8, good until the next call.</summary>
    ReadOnlySpan<byte> Spelling(int column);
}

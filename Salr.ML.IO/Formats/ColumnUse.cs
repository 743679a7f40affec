namespace Salr.ML.IO.Formats;

/// <summary>What a column is for, to a format that does not keep all its columns alike.</summary>
internal enum ColumnUse
{
    /// <summary>Says something about a row, such as which it is.</summary>
    Note,

    /// <summary>A number that was measured.</summary>
    Measurement,

    /// <summary>A whole number that names a group of rows.</summary>
    Label,
}

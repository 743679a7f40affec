namespace Salr.ML.Batches;

/// <summary>Takes one feature of one batch to a model's units.</summary>
/// <param name="Column">The feature's index in a row.</param>
/// <param name="From">A value in the batch's units. The line is kept about it, so that a large offset costs no precision.</param>
/// <param name="To">The value that it becomes.</param>
/// <param name="Gain">The line's slope, above 0.</param>
/// <param name="Low">How values are held at the model's floor.</param>
/// <param name="High">How they are held at its ceiling.</param>
internal sealed record ColumnCorrection(int Column, double From, double To, double Gain, Clip Low, Clip High)
{
    /// <summary>
    /// Clipped values, such as a mass cytometer's zeros, go to the model's own clip exactly. A pile that lay a little
    /// aside in each batch would part the batches more sharply than any offset.
    /// </summary>
    public double Apply(double value) =>
        !double.IsFinite(value) ? value
        : value <= Low.Pile ? Low.Limit
        : value >= High.Pile ? High.Limit
        : Math.Clamp(To + (Gain * (value - From)), Low.Limit, High.Limit);
}

/// <summary>One end of a feature's range.</summary>
/// <param name="Pile">The value at which the batch is clipped, or NaN.</param>
/// <param name="Limit">The value at which the model's rows were, or an infinity.</param>
internal readonly record struct Clip(double Pile, double Limit);

/// <summary>Removes one batch's gain and offset from its rows. Features that it does not list stay as they are.</summary>
internal sealed record BatchCorrection(ColumnCorrection[] Columns)
{
    public static BatchCorrection None { get; } = new([]);

    /// <summary>This correction, followed by the undoing of another's lines.</summary>
    public BatchCorrection Less(BatchCorrection other)
    {
        Dictionary<int, ColumnCorrection> undone = other.Columns.ToDictionary(column => column.Column);
        return new(Array.ConvertAll(Columns, own => undone.TryGetValue(own.Column, out ColumnCorrection? line)
            ? own with { To = line.From + ((own.To - line.To) / line.Gain), Gain = own.Gain / line.Gain }
            : own));
    }

    public void Apply(Span<double> row)
    {
        foreach (ColumnCorrection column in Columns)
        {
            row[column.Column] = column.Apply(row[column.Column]);
        }
    }
}

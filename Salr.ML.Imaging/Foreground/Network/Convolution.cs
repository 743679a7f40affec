namespace Salr.ML.Imaging.Foreground.Network;

/// <summary>
/// The learned numbers of some 3 x 3 filters, each over all input planes. A <see cref="FilterBank"/> applies them.
/// </summary>
internal sealed class Convolution(int inputs, int outputs)
{
    /// <summary>The outputs that are worked out together. With three vectors each, their sums just fit the registers.</summary>
    public const int Group = 4;

    public const int TapsPerInput = 9;

    public int Inputs => inputs;

    /// <summary>A multiple of <see cref="Group"/>.</summary>
    public int Outputs => outputs;

    public int Taps => TapsPerInput * inputs;

    /// <summary>In the order of <see cref="IndexOf"/>.</summary>
    public float[] Weights { get; } = new float[TapsPerInput * inputs * outputs];

    public float[] Biases { get; } = new float[outputs];

    /// <summary>Taps are numbered by input, then row, then column.</summary>
    public int IndexOf(int output, int tap) => (((output / Group * Taps) + tap) * Group) + (output % Group);
}

using System.Numerics;

namespace Salr.ML.Particles;

/// <summary>
/// Says when particles have come to rest. It averages each one's velocity vector over the last few steps, so that a
/// clump that only vibrates or spins counts as still.
/// </summary>
internal sealed class RestDetector(int length, int count, double mass)
{
    private const int Window = 6;
    private const double MeanSquaredSpeed = 2e-4;

    private readonly float[] _history = new float[Window * length];
    private int _steps;

    public bool IsAtRest(ReadOnlySpan<float> momenta)
    {
        momenta.CopyTo(_history.AsSpan(_steps % Window * length));
        if (++_steps < Window)
        {
            return false;
        }

        Vector<float> squares = Vector<float>.Zero;
        for (int i = 0; i < length; i += Vector<float>.Count)
        {
            Vector<float> sum = Vector<float>.Zero;
            for (int step = 0; step < Window; step++)
            {
                sum += new Vector<float>(_history, (step * length) + i);
            }

            squares += sum * sum;
        }

        return Vector.Sum(squares) < MeanSquaredSpeed * count * Window * Window * mass * mass;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Particles;

/// <summary>
/// The equations of motion, 4 and 5 in the paper. The state is all positions and then all momenta, each laid out as
/// <see cref="IWell.Force"/> has it. The lanes that pad an axis stay at zero.
/// </summary>
internal sealed class ParticleDynamics(
    ParticleOptions options, PairPotential potential, IWell well, int count, IPairForce? pairForce = null) : IDynamics
{
    private readonly IPairForce _pairForce = pairForce ?? new PairForce(options, potential, well.Dimensions, count);
    private readonly int _stride = Lanes.Pad(count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Derivative(double time, ReadOnlySpan<float> state, Span<float> rate)
    {
        int half = state.Length / 2;
        Span<float> forces = rate[half..];
        well.Force(state[..half], forces, count, _stride);
        _pairForce.AddTo(state[..half], forces);
        for (int row = 0; row < half; row += _stride)
        {
            forces[(row + count)..(row + _stride)].Clear();
        }

        float inverseMass = (float)(1 / options.Mass);
        float damping = (float)(options.DampingRate * time);
        ReadOnlySpan<Vector<float>> momenta = state[half..].AsVectors();
        Span<Vector<float>> velocities = rate[..half].AsVectors();
        Span<Vector<float>> pushes = forces.AsVectors();
        for (int i = 0; i < momenta.Length; i++)
        {
            velocities[i] = momenta[i] * inverseMass;
            pushes[i] -= velocities[i] * damping;
        }
    }
}

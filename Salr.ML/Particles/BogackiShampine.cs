using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Particles;

/// <summary>A system of equations y' = f(t, y).</summary>
internal interface IDynamics
{
    void Derivative(double time, ReadOnlySpan<float> state, Span<float> rate);
}

/// <summary>
/// The adaptive Runge-Kutta 2(3) pair of Bogacki and Shampine (Applied Mathematics Letters 2, 1989), with the error
/// measured on the norm of the whole state. Steps allocate nothing.
/// </summary>
internal sealed class BogackiShampine
{
    private const double AbsoluteTolerance = 1e-6;
    private const double SmallestStep = 1e-9;

    private readonly IDynamics _dynamics;
    private readonly double _tolerance;
    private readonly float[] _second;
    private readonly float[] _third;
    private float[] _first;
    private float[] _last;
    private float[] _state;
    private float[] _next;
    private double _step = 0.1;

    /// <summary>Starts at time 0. The state's length must be a whole number of vectors.</summary>
    public BogackiShampine(IDynamics dynamics, float[] state, double relativeTolerance = 1e-4)
    {
        _dynamics = dynamics;
        _tolerance = relativeTolerance;
        _state = state;
        _next = new float[state.Length];
        _first = new float[state.Length];
        _second = new float[state.Length];
        _third = new float[state.Length];
        _last = new float[state.Length];
        dynamics.Derivative(0, state, _first);
    }

    public double Time { get; private set; }

    public ReadOnlySpan<float> State => _state;

    /// <summary>Takes one step that meets the tolerance, not past <paramref name="end"/>. False if none can.</summary>
    public bool TryStep(double end)
    {
        bool failed = false;
        while (_step > SmallestStep)
        {
            double step = Math.Min(_step, end - Time);
            double excess = Attempt(step) / _tolerance;
            double ideal = 0.8 / Math.Cbrt(excess);
            if (excess <= 1)
            {
                Accept(step);
                _step = failed ? step : step * Math.Min(5, ideal);
                return true;
            }

            _step = step * (failed || !(ideal > 0.5) ? 0.5 : ideal);
            failed = true;
        }

        return false;
    }

    /// <summary>Takes one step of the given size, whatever its error.</summary>
    public void Step(double step)
    {
        Attempt(step);
        Accept(step);
    }

    private void Accept(double step)
    {
        Time += step;
        (_state, _next) = (_next, _state);

        // First same as last: the rate at the end of this step starts the next.
        (_first, _last) = (_last, _first);
    }

    private double Attempt(double step)
    {
        float h = (float)step;
        Advance(h / 2, 0, 0);
        _dynamics.Derivative(Time + (step / 2), _next, _second);
        Advance(0, h * 3 / 4, 0);
        _dynamics.Derivative(Time + (step * 3 / 4), _next, _third);
        Advance(h * 2 / 9, h / 3, h * 4 / 9);
        _dynamics.Derivative(Time + step, _next, _last);
        return step * RelativeErrorRate();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(float first, float second, float third)
    {
        for (int i = 0; i < _state.Length; i += Vector<float>.Count)
        {
            Vector<float> change = (first * new Vector<float>(_first, i))
                + (second * new Vector<float>(_second, i))
                + (third * new Vector<float>(_third, i));
            (new Vector<float>(_state, i) + change).CopyTo(_next, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RelativeErrorRate()
    {
        Vector<float> errors = Vector<float>.Zero;
        Vector<float> before = Vector<float>.Zero;
        Vector<float> after = Vector<float>.Zero;
        for (int i = 0; i < _state.Length; i += Vector<float>.Count)
        {
            Vector<float> error = (-5f / 72 * new Vector<float>(_first, i))
                + (1f / 12 * new Vector<float>(_second, i))
                + (1f / 9 * new Vector<float>(_third, i))
                - (1f / 8 * new Vector<float>(_last, i));
            var old = new Vector<float>(_state, i);
            var next = new Vector<float>(_next, i);
            errors += error * error;
            before += old * old;
            after += next * next;
        }

        double size = Math.Sqrt(Math.Max(Vector.Sum(before), Vector.Sum(after)));
        return Math.Sqrt(Vector.Sum(errors)) / Math.Max(size, AbsoluteTolerance / _tolerance);
    }
}

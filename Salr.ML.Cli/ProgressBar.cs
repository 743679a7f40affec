using System.Diagnostics;

namespace Salr.ML.Cli;

/// <summary>One line that is drawn over as work goes on, and wiped at the end. Any thread may report.</summary>
internal sealed class ProgressBar(TextWriter writer) : IDisposable
{
    private const int Cells = 24;

    /// <summary>Keeps the line within 80 columns: one that wraps cannot be drawn over.</summary>
    private const int LongestStage = 44;

    private static readonly TimeSpan s_redrawInterval = TimeSpan.FromMilliseconds(100);

    private readonly Lock _gate = new();
    private string _stage = "";
    private long _drawnAt;
    private int _drawnLength;

    /// <summary>Shows a stage and how much of it is done, from 0 to 1, or NaN where that is unknown.</summary>
    public void Report(string stage, double fraction = double.NaN)
    {
        lock (_gate)
        {
            if (stage == _stage && Stopwatch.GetElapsedTime(_drawnAt) < s_redrawInterval)
            {
                return;
            }

            _stage = stage;
            _drawnAt = Stopwatch.GetTimestamp();
            string line = Describe(stage[..Math.Min(stage.Length, LongestStage)], Math.Clamp(fraction, 0, 1));
            writer.Write('\r' + line.PadRight(_drawnLength));
            _drawnLength = line.Length;
        }
    }

    /// <summary>Adapts the bar to a library call's progress. Unlike <see cref="Progress{T}"/>, it reports at once.</summary>
    public IProgress<T> For<T>(Func<T, (string Stage, double Fraction)> describe) => new Adapter<T>(this, describe);

    public void Dispose()
    {
        lock (_gate)
        {
            if (_drawnLength > 0)
            {
                writer.Write($"\r{new string(' ', _drawnLength)}\r");
                _drawnLength = 0;
            }
        }
    }

    private static string Describe(string stage, double fraction) =>
        double.IsNaN(fraction)
            ? $"{stage}..."
            : $"[{new string('#', (int)(fraction * Cells)),-Cells}] {fraction * 100,3:F0}% {stage}";

    private sealed class Adapter<T>(ProgressBar bar, Func<T, (string Stage, double Fraction)> describe) : IProgress<T>
    {
        public void Report(T value)
        {
            (string stage, double fraction) = describe(value);
            bar.Report(stage, fraction);
        }
    }
}

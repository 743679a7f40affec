namespace Salr.ML;

internal static class Tune
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> Values = new();

    public static bool Log { get; } = Environment.GetEnvironmentVariable("LOG") is not null;

    public static void Set(string name, double value) => Values[name] = value;

    public static void Clear() => Values.Clear();

    public static double Get(string name, double value) => Values.TryGetValue(name, out double set) ? set : value;
}

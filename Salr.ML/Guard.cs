using System.Globalization;

namespace Salr.ML;

/// <summary>Checks of options. Each message gives the name, the value and the range.</summary>
internal static class Guard
{
    public static void InRange(double? value, double lowest, double highest, string name)
    {
        if (value is { } given && !(given >= lowest && given <= highest))
        {
            throw OutOfRange(name, given, string.Create(CultureInfo.InvariantCulture, $"from {lowest} to {highest}"));
        }
    }

    public static void AtLeast(double? value, double lowest, string name)
    {
        if (value is { } given && !(given >= lowest && double.IsFinite(given)))
        {
            throw OutOfRange(name, given, string.Create(CultureInfo.InvariantCulture, $"finite and at least {lowest}"));
        }
    }

    public static void Positive(double? value, string name)
    {
        if (value is { } given && !(given > 0 && double.IsFinite(given)))
        {
            throw OutOfRange(name, given, "finite and above 0");
        }
    }

    public static void Defined<T>(T value, string name)
        where T : struct, Enum
    {
        if (!Enum.IsDefined(value))
        {
            throw OutOfRange(name, value, $"one of {string.Join(", ", Enum.GetNames<T>())}");
        }
    }

    public static ArgumentOutOfRangeException OutOfRange(string name, object value, string range) =>
        new(name, string.Create(CultureInfo.InvariantCulture, $"{name} is {value}, but must be {range}."));
}

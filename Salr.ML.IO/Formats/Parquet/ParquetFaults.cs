using ParquetSharp;

namespace Salr.ML.IO.Formats.Parquet;

/// <summary>Puts the Parquet library's exceptions into words for people.</summary>
internal static class ParquetFaults
{
    public static bool IsMissingLibrary(Exception error) => error.GetBaseException() is DllNotFoundException;

    public static IOException MissingLibrary(Exception error) => new(
        "Parquet needs a native library, which did not load. It runs on x64 and Arm64, under macOS, Linux with glibc, "
        + "and Windows with the Visual C++ runtime.",
        error);

    public static string Explain(Exception error) =>
        error is InvalidDataException ? error.Message : $"It may be damaged or cut short. {FirstLine(error)}";

    /// <summary>An exception that has passed through native code has its type and stack trace in its message.</summary>
    public static string FirstLine(Exception error) =>
        ((error as ParquetException)?.Message.Split("(message: '", 2)[^1] ?? error.Message)
            .Split('\n')[0].TrimEnd('\r', ')', '\'');
}

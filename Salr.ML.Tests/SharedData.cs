[assembly: Parallelize(Scope = ExecutionScope.MethodLevel)]

namespace Salr.ML.Tests;

/// <summary>The real data that lies beside the checkout, in <c>../shared/data</c>.</summary>
internal static class SharedData
{
    /// <summary>The full path of a file or folder of the data. Skips the calling test where the data is absent.</summary>
    public static string PathOf(string relative)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "Salr.ML.sln")))
        {
            folder = folder.Parent;
        }

        string path = Path.GetFullPath(Path.Combine(folder?.FullName ?? ".", "..", "shared", "data", relative));
        if (!Path.Exists(path))
        {
            Assert.Inconclusive($"Skipped: ../shared/data/{relative} is absent.");
        }

        return path;
    }
}

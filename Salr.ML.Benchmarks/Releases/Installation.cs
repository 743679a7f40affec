namespace Salr.ML.Benchmarks.Releases;

/// <summary>One version of Salr.ML, packed from its source and installed as the README says.</summary>
internal sealed class Installation
{
    private const string FirstCommit = "ab4f9bc";
    private const string FirstVersion = "0.1.0";

    private readonly string _folder;
    private readonly string _feed;
    private readonly string _version;
    private readonly Lazy<string> _tool;
    private readonly Lazy<string> _program;

    private Installation(string name, string feed, string version, string folder)
    {
        Name = name;
        _folder = folder;
        _feed = feed;
        _version = version;
        _tool = new(InstallTool);
        _program = new(BuildProgram);
    }

    public string Name { get; }

    /// <summary>The path of the installed <c>salr</c>.</summary>
    public string Tool => _tool.Value;

    /// <summary>The first release, built from its commit. Its packages are kept for the next run.</summary>
    public static Installation First(string scratch)
    {
        string feed = Path.GetFullPath(Path.Combine("artifacts", "first-release"));
        if (!File.Exists(Path.Combine(feed, $"Salr.ML.Cli.{FirstVersion}.nupkg")))
        {
            string source = Path.Combine(scratch, "first-source");
            ChildProcess.Run("git", "clone", "--quiet", "--no-checkout", ".", source);
            ChildProcess.Run("git", "-C", source, "checkout", "--quiet", FirstCommit);
            Pack(source, feed, "-p:RunAnalyzers=false");
        }

        return new Installation("first release", feed, FirstVersion, Path.Combine(scratch, "first"));
    }

    /// <summary>The checkout as it stands.</summary>
    public static Installation Current(string scratch)
    {
        string Property(string name) => ChildProcess.Run("dotnet", "msbuild", "Salr.ML.Cli", $"-getProperty:{name}").Trim();

        string feed = Path.Combine(scratch, "packages");
        Pack(".", feed, $"-p:ToolPlatforms={Property("ThisPlatform")}");
        return new Installation("now", feed, Property("Version"), Path.Combine(scratch, "now"));
    }

    /// <summary>
    /// Runs <see cref="LibraryTimes"/> against this version's package, in a new process, and gives its figures.
    /// </summary>
    public double[] TimeLibrary(params string[] arguments) => Array.ConvertAll(
        ChildProcess.Run("dotnet", [_program.Value, .. arguments]).Split(
            '\n', StringSplitOptions.RemoveEmptyEntries), double.Parse);

    private static void Pack(string checkout, string feed, string option) =>
        ChildProcess.Run("dotnet", "pack", checkout, $"-p:PackageOutputPath={feed}", option);

    private string InstallTool()
    {
        string folder = Path.Combine(_folder, "tool");
        ChildProcess.Run(
            "dotnet", "tool", "install", "Salr.ML.Cli", "--version", _version, "--source", _feed, "--tool-path", folder);
        return Path.Combine(folder, "salr");
    }

    private string BuildProgram()
    {
        string folder = Directory.CreateDirectory(Path.Combine(_folder, "program")).FullName;
        File.Copy(Path.Combine("Salr.ML.Benchmarks", "Releases", "LibraryTimes.cs"), Path.Combine(folder, "LibraryTimes.cs"));
        File.WriteAllText(Path.Combine(folder, "Program.cs"), $"{typeof(LibraryTimes).FullName}.Run(args);");
        File.WriteAllText(Path.Combine(folder, "Times.csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <InvariantGlobalization>true</InvariantGlobalization>
                <RestoreAdditionalProjectSources>{_feed}</RestoreAdditionalProjectSources>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="Salr.ML" Version="[{_version}]" /></ItemGroup>
            </Project>
            """);
        ChildProcess.Run("dotnet", "build", folder, "-c", "Release", "-o", Path.Combine(folder, "out"));
        return Path.Combine(folder, "out", "Times.dll");
    }
}

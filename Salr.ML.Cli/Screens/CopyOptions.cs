using System.CommandLine;
using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.IO.Tables;
using Salr.ML.Screens;
using Salr.ML.Screens.Folders;

namespace Salr.ML.Cli.Screens;

/// <summary>
/// The output flags of <c>cluster</c> and <c>nuclei</c>. A screen's folder has those files anyway, so they make copies.
/// </summary>
internal sealed class CopyOptions
{
    private readonly Option<string> _model = Copy("--model", ScreenFolder.Model);
    private readonly Option<string> _counts = Copy("--counts", ScreenFolder.Counts);
    private readonly Option<string> _centers = Copy("--centers", ScreenFolder.Centers);
    private readonly Option<string> _tree = Copy("--tree", ScreenFolder.Tree);
    private readonly Option<string> _abundance = Copy("--abundance", ScreenFolder.Abundance);
    private readonly Option<string> _fields = Copy("--fields", ScreenFolder.Fields);

    private readonly Option<string> _explore =
        ReportOption.NewPage("--explore", ScreenFolder.Explorer, Describe(ScreenFolder.Explorer));

    private readonly Option<string> _report =
        ReportOption.New("what sets each cluster apart. It reads every row on this machine");

    /// <summary>Adds the options to a command.</summary>
    public CopyOptions(Command command) => Array.ForEach(All, command.Add);

    private Option<string>[] All => [_model, _counts, _centers, _tree, _abundance, _fields, _explore, _report];

    /// <summary>
    /// Finds, before the work rather than after it, a copy that cannot be written or would replace another file.
    /// </summary>
    public void Check(ParseResult parsed, string[] inputs, string folder, TableFitOptions fit)
    {
        if (parsed.GetValue(_abundance) is not null)
        {
            fit.Experiment.RequireControl();
        }

        Array.ForEach([_counts, _centers, _tree, _abundance, _fields], table => TableWriter.CheckName(parsed.GetValue(table)));
        var screen = new ScreenFolder(folder);
        string[] copies = [.. All.Select(option => PathOf(option, parsed, screen)).OfType<string>()];
        if (Array.Find(copies, screen.Owns) is { } taken)
        {
            throw new ArgumentException($"{taken} is the screen's own, and holds something else. Choose another name.");
        }

        // The screen's folder is made later, and then shows whether it can be written.
        string?[] read = [.. inputs, fit.NamesFile, fit.Experiment.SampleSheet];
        OutputPaths.Check(
            read.OfType<string>(),
            copies.Where(copy => Directory.Exists(folder) || Path.GetDirectoryName(Path.GetFullPath(copy)) != screen.Root));
    }

    /// <summary>Writes the files that were asked for, and gives their paths.</summary>
    public string[] Write(ParseResult parsed, ScreenResult result, Terminal terminal)
    {
        string? Wanted(Option<string> option) => PathOf(option, parsed, result.Folder);

        var tables = new TableOutputs
        {
            Model = Wanted(_model),
            Counts = Wanted(_counts),
            Centers = Wanted(_centers),
            Tree = Wanted(_tree),
            Abundance = Wanted(_abundance),
        };
        result.Save(tables, terminal.Cancellation);
        if (Wanted(_explore) is { } page)
        {
            using FileStream explorer = File.OpenRead(result.Folder.PathOf(ScreenFolder.Explorer));
            AtomicFile.Write(page, explorer.CopyTo);
        }

        if (Wanted(_report) is { } report)
        {
            result.Report(terminal.Cancellation).Save(report);
        }

        string? fields = Wanted(_fields) is { } path ? WriteFields(result, path, terminal) : null;
        return [.. tables.All.Concat([Wanted(_explore), Wanted(_report), fields]).OfType<string>()];
    }

    private static string? WriteFields(ScreenResult result, string path, Terminal terminal)
    {
        if (result.Fields is not { } fields)
        {
            terminal.Warn("--fields has no effect: the inputs are tables.");
            return null;
        }

        new MLContext().Data.SaveTable(fields, path, terminal.Cancellation);
        return path;
    }

    /// <summary>Null if the flag is not given, or names the very file that the screen writes.</summary>
    private static string? PathOf(Option<string> option, ParseResult parsed, ScreenFolder screen) =>
        parsed.GetValue(option) is { } path && !IsOwnFile(option.HelpName!, path, screen) ? path : null;

    private static bool IsOwnFile(string name, string path, ScreenFolder screen) =>
        path.Length > 0 && ScreenFolder.Results.Contains(name) && OutputPaths.IsAtOrUnder(path, screen.PathOf(name));

    private static Option<string> Copy(string flag, string name) => new(flag) { HelpName = name, Description = Describe(name) };

    private static string Describe(string name) => $"Write the folder's {name} here too.";
}

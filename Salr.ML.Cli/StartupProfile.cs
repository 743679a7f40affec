using System.Runtime;

namespace Salr.ML.Cli;

/// <summary>
/// Has the runtime prepare, on a second core, the methods that a command needed the last time it ran. Loading types and compiling
/// generic code is most of a short run, even in a precompiled tool. The lists lie in the tool's own folder, so they go when it is
/// uninstalled. They change no result, and where the folder cannot be written the tool does without them.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private readonly string _kept;

    /// <summary>The runtime rewrites in place the file that it plays, so each process needs a copy of its own.</summary>
    private readonly string _own;

    private bool _isWorthKeeping;

    private StartupProfile(string folder, string command)
    {
        _kept = Path.Combine(folder, command + ".profile");
        _own = Path.Combine(folder, Path.GetRandomFileName());
        Directory.CreateDirectory(folder);
        if (File.Exists(_kept))
        {
            File.Copy(_kept, _own);
        }

        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.GetFileName(_own));

        // It has been read, and a process that is killed should leave nothing.
        File.Delete(_own);
    }

    /// <summary>Plays the command's list and records a new one. Null if the arguments ask for no work.</summary>
    public static StartupProfile? Play(string[] arguments)
    {
        if (arguments is not [string command, _, ..] || !IsWord(command) || Array.Exists(arguments, IsHelp))
        {
            return null;
        }

        try
        {
            return new StartupProfile(Path.Combine(AppContext.BaseDirectory, "startup"), command);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Says that the run did its whole job, so that its list should replace the last.</summary>
    public void Keep() => _isWorthKeeping = true;

    public void Dispose()
    {
        // This ends the recording, and writes it.
        ProfileOptimization.StartProfile(null);
        try
        {
            if (_isWorthKeeping && File.Exists(_own))
            {
                File.Move(_own, _kept, overwrite: true);
            }

            File.Delete(_own);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another run holds the list, which is as good as this one.
        }
    }

    private static bool IsWord(string text) => !text.AsSpan().ContainsAnyExceptInRange('a', 'z');

    private static bool IsHelp(string argument) => argument is "--help" or "-h" or "-?";
}

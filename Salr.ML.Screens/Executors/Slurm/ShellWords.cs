using System.Text;

namespace Salr.ML.Screens.Executors.Slurm;

/// <summary>Words as a POSIX shell reads them, but with nothing ever expanded.</summary>
internal static class ShellWords
{
    /// <summary>A word in a form that a shell takes as just that text.</summary>
    public static string Quote(string word) =>
        word.Length > 0
            && word.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.' or '/' or '=' or ',' or ':')
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    /// <summary>Splits at spaces that are not in quotes or after a backslash. Null if a quote is never closed.</summary>
    public static string[]? Split(string line)
    {
        List<string> words = [];
        StringBuilder? word = null;
        char? quote = null;
        for (int index = 0; index < line.Length; index++)
        {
            char letter = line[index];
            if (quote is null && char.IsWhiteSpace(letter))
            {
                words.AddRange(word is null ? [] : [word.ToString()]);
                word = null;
                continue;
            }

            word ??= new StringBuilder();
            if (letter == quote || (quote is null && letter is '"' or '\''))
            {
                quote = quote is null ? letter : null;
                continue;
            }

            bool escapes =
                letter == '\\' && index + 1 < line.Length && (quote is null || (quote == '"' && line[index + 1] is '"' or '\\'));
            word.Append(escapes ? line[++index] : letter);
        }

        return quote is not null ? null : word is null ? [.. words] : [.. words, word.ToString()];
    }
}

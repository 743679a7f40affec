using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;

namespace Salr.ML.Cli;

/// <summary>The options that several commands share, and makers of options that check their values alike.</summary>
internal sealed class CommonOptions
{
    private const string PaperPreset = "paper";

    private readonly Option<int?> _seed =
        Number<int>("--seed", "N", "Seed of the random numbers. The same seed gives the same result.", "a whole number", _ =>
            true);

    private readonly Option<int?> _threads = NewThreads();

    private readonly Option<string> _preset =
        new Option<string>("--preset") { Description = "'paper' is the published method with nothing added." }
            .AcceptOnlyFromAmong("default", PaperPreset);

    /// <summary>Adds <c>--preset</c>, <c>--seed</c> and <c>--threads</c> to a command.</summary>
    public CommonOptions(Command command)
    {
        command.Add(_preset);
        command.Add(_seed);
        command.Add(_threads);
    }

    public int? Seed(ParseResult parsed) => parsed.GetValue(_seed);

    public int? Threads(ParseResult parsed) => parsed.GetValue(_threads);

    public bool IsPaper(ParseResult parsed) => parsed.GetValue(_preset) == PaperPreset;

    public static Option<int?> NewThreads() =>
        Number<int>("--threads", "N", "Most threads to use. [default: one a core]", "a whole number above 0", count => count > 0);

    /// <summary>An option that takes a finite number above 0.</summary>
    public static Option<double?> Positive(string name, string helpName, string description) =>
        Number<double>(name, helpName, description, "a number above 0, such as 2.5", value =>
            value > 0 && double.IsFinite(value));

    /// <summary>An option that takes a number, written with a decimal point whatever the locale.</summary>
    public static Option<T?> Number<T>(string name, string helpName, string description, string expected, Func<T, bool> isValid)
        where T : struct, INumber<T>
    {
        return new Option<T?>(name) { HelpName = helpName, Description = description, CustomParser = Parse };

        T? Parse(ArgumentResult result)
        {
            string text = result.Tokens[0].Value;
            if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T value) && isValid(value))
            {
                return value;
            }

            result.AddError($"{name} is '{text}', but must be {expected}.");
            return null;
        }
    }

    /// <summary>One or more input files. A mistyped option is refused rather than taken for a file.</summary>
    public static Argument<string[]> Files(string name, string description)
    {
        var files = new Argument<string[]>(name) { Description = description, Arity = ArgumentArity.OneOrMore };
        files.Validators.Add(result =>
        {
            foreach (string word in result.Tokens.Select(token => token.Value))
            {
                if (word.Length > 1 && word[0] == '-' && !File.Exists(word))
                {
                    result.AddError($"There is no option '{word}'.");
                }
            }
        });
        return files;
    }
}

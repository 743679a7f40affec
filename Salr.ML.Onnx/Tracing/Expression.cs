using System.Globalization;
using System.Text.RegularExpressions;

namespace Salr.ML.Onnx.Tracing;

/// <summary>
/// One of ML.NET's expressions. Those that <c>CytometryCatalog</c> writes, for compensation and arcsinh, are known by their text.
/// </summary>
/// <param name="Text">The expression.</param>
/// <param name="Inputs">The columns that its parameters stand for.</param>
internal sealed partial record Expression(string Text, string[] Inputs)
{
    private const string Number = @"-?\d\.\d+E[-+]\d+";

    /// <summary>The result, given a value for each of <see cref="Inputs"/>.</summary>
    public Formula Apply(Formula[] values)
    {
        if (Text == "x => single(x)")
        {
            return new Formula.Rounded(values[0]);
        }

        if (ArcsinhForm().Match(Text) is { Success: true } arcsinh)
        {
            return new Formula.Rounded(new Formula.Arcsinh(values[0], Parse(arcsinh.Groups["cofactor"])));
        }

        if (SumForm().Match(Text) is { Success: true } sum)
        {
            string[] parameters = [.. sum.Groups["parameter"].Captures.Select(capture => capture.Value)];
            return Formula.Sum.Of(sum.Groups["term"].Captures.Zip(
                sum.Groups["weight"].Captures, (term, weight) => (values[Array.IndexOf(parameters, term.Value)], Parse(weight))));
        }

        return new Formula.Unknown($"the expression '{Text}'");
    }

    private static double Parse(Capture number) => double.Parse(number.Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^x => single\(sign\(double\(x\)\) \* log\((?<size>\(abs\(double\(x\)\) / \((?<cofactor>" + Number
        + @")d\)\)) \+ sqrt\(\k<size> \* \k<size> \+ 1\)\)\)$")]
    private static partial Regex ArcsinhForm();

    [GeneratedRegex(@"^\(((?<parameter>x\d)(, )?)+\) => (double\((?<term>x\d)\) \* \((?<weight>" + Number + @")d\)( \+ |$))+$")]
    private static partial Regex SumForm();
}

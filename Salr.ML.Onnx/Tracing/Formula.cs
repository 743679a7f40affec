namespace Salr.ML.Onnx.Tracing;

/// <summary>How one number of a pipeline's row follows from its input. Formulas are told apart by reference.</summary>
internal abstract class Formula(params Formula[] arguments)
{
    public Formula[] Arguments => arguments;

    /// <summary>This formula and all beneath it, the first argument's first.</summary>
    public IEnumerable<Formula> Parts => arguments.SelectMany(argument => argument.Parts).Prepend(this);

    /// <summary>A number of the input.</summary>
    /// <param name="name">Its column's name, or its slot's.</param>
    /// <param name="isFloat">Whether the pipeline takes it as a float, as ONNX will.</param>
    internal sealed class Given(string name, bool isFloat) : Formula
    {
        public string Name => name;

        public bool IsFloat => isFloat;
    }

    /// <summary>A number that ONNX cannot be made to work out.</summary>
    internal sealed class Unknown(string origin) : Formula
    {
        /// <summary>Where it comes from, to complete "it comes from".</summary>
        public string Origin => origin;
    }

    /// <summary>The nearest float.</summary>
    internal sealed class Rounded(Formula value) : Formula(value);

    /// <summary>(value - offset) × scale.</summary>
    internal sealed class Line(Formula value, double offset, double scale) : Formula(value)
    {
        public double Offset => offset;

        public double Scale => scale;
    }

    /// <summary>asinh(value / cofactor).</summary>
    internal sealed class Arcsinh(Formula value, double cofactor) : Formula(value)
    {
        public double Cofactor => cofactor;
    }

    /// <summary>A weighted sum.</summary>
    internal sealed class Sum : Formula
    {
        private Sum((Formula Value, double Weight)[] terms)
            : base(Array.ConvertAll(terms, term => term.Value)) => Terms = terms;

        public (Formula Value, double Weight)[] Terms { get; }

        /// <summary>A sum of sums becomes one, so that a whole compensation is one product of matrices.</summary>
        public static Sum Of(IEnumerable<(Formula Value, double Weight)> terms) => new([.. terms.SelectMany(term =>
            term.Value is Sum sum ? sum.Terms.Select(inner => (inner.Value, inner.Weight * term.Weight)) : [term])]);
    }
}

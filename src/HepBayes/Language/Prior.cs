using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language;

/// <summary>
/// The prior of one unknown. Its arguments and bounds are constants, or expressions of other unknowns.
/// </summary>
/// <param name="Lower">The lower end of the support, after any truncation.</param>
/// <param name="Mass">The probability that the truncation keeps.</param>
internal sealed record Prior(
    Parameter Parameter,
    Distribution Family,
    Expr[] Arguments,
    Expr Lower,
    Expr Upper,
    double Mass,
    Place Place
)
{
    public string Name => Parameter.OutputName;

    public bool IsFixedForm => Array.TrueForAll(Arguments, argument => argument.IsConstant);

    /// <summary>The normalised log density of the parameter's symbol.</summary>
    public Expr LogDensity
    {
        get
        {
            var x = Parameter.Symbol;
            var inside = Mass < 1 ? (Lower <= x) & (x <= Upper) : Expr.One;
            return Expr.If(inside, Family.LogDensity(x, Arguments) - Math.Log(Mass), double.NegativeInfinity);
        }
    }

    /// <param name="given">The values of the other unknowns, needed unless <see cref="IsFixedForm"/>.</param>
    public double Quantile(double p, Func<Expr, double>? given = null)
    {
        var (arguments, lower, upper) = Numbers(given);
        return Math.Clamp(
            Family.Quantile(Family.Cdf(Math.Max(lower, -1e300), arguments) + (p * Mass), arguments),
            lower,
            upper
        );
    }

    /// <summary>For many draws. They are NaN if the other unknowns make the arguments impossible.</summary>
    /// <param name="given">The values of the other unknowns, needed unless <see cref="IsFixedForm"/>.</param>
    public Func<Random, double> Generator(Func<Expr, double>? given = null)
    {
        if (!IsFixedForm && Family.Valid(Arguments).Evaluate(given!) == 0)
        {
            return _ => double.NaN;
        }

        if (Mass < 0.05)
        {
            return random => Quantile(random.NextDouble(), given);
        }

        var (arguments, lower, upper) = Numbers(given);
        return random =>
        {
            double x;
            do
            {
                x = Family.Draw(random, arguments);
            } while (x < lower || x > upper);
            return x;
        };
    }

    public double Draw(Random random, Func<Expr, double>? given = null) => Generator(given)(random);

    public override string ToString() =>
        $"{Family.Name}({string.Join(", ", Arguments.AsEnumerable())})" + (Mass < 1 ? $" in ({Lower}, {Upper})" : "");

    private (double[] Arguments, double Lower, double Upper) Numbers(Func<Expr, double>? given) =>
        IsFixedForm
            ? (Array.ConvertAll(Arguments, argument => argument.Value), Lower.Value, Upper.Value)
            : (Arguments.Evaluate(given!), Lower.Evaluate(given!), Upper.Evaluate(given!));
}

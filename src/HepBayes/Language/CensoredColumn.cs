using HepBayes.Data;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Language;

/// <summary>
/// An observed column in which some cells are bounds, such as <c>&lt;5</c>. Two further columns of its table hold each
/// row's sign and bound. The column itself holds a stand-in for figures and least squares, which need a number.
/// </summary>
/// <param name="Position">That of the column of signs. The bounds follow it.</param>
/// <param name="Signs">Those that occur.</param>
/// <param name="Largest">The largest bound.</param>
internal sealed record CensoredColumn(string Name, int Position, IReadOnlySet<Censoring> Signs, double Largest)
{
    /// <summary>Below this a tail has lost its digits, and the density at its end is its leading term.</summary>
    private const double LeastTail = 1e-290;

    public string[] ExtraColumns => [$"the sign of {Name}", $"the bound of {Name}"];

    /// <summary>
    /// Half of a positive upper bound, as is usual below a limit of detection, and otherwise the bound.
    /// </summary>
    public static double StandIn(Censoring sign, double bound) =>
        sign is Censoring.Below or Censoring.AtMost && bound > 0 ? bound / 2 : bound;

    public Censoring SignOf(Period row) =>
        row.Columns[Position] > 0 ? (Censoring)row.Columns[Position] : Censoring.None;

    /// <summary>The cell as it was written, or null if it is exact.</summary>
    public string? Text(Period row) =>
        SignOf(row) switch
        {
            Censoring.Below => "<",
            Censoring.AtMost => "<=",
            Censoring.Above => ">",
            Censoring.AtLeast => ">=",
            _ => null,
        }
            is { } sign
            ? $"{sign}{Constant(row.Columns[Position + 1])}"
            : null;

    /// <summary>Whether a value agrees with a censored row.</summary>
    public bool Allows(Period row, double value) =>
        SignOf(row) switch
        {
            Censoring.Below => value < row.Columns[Position + 1],
            Censoring.AtMost => value <= row.Columns[Position + 1],
            Censoring.Above => value > row.Columns[Position + 1],
            _ => value >= row.Columns[Position + 1],
        };

    /// <summary>Whether a censored row's range reaches into the support of a distribution.</summary>
    public Expr IsPossible(Distribution family, Expr[] arguments)
    {
        var (lower, upper) = family.Support(arguments);
        var (last, isLower) = (LastBelow(family), Sign <= (int)Censoring.AtMost);
        return If(isLower, family.IsDiscrete ? last >= lower : last > lower, last < upper);
    }

    /// <summary>The log of the chance of a censored row's range, and for other rows the log density.</summary>
    public Expr LogLikelihood(Distribution family, Expr[] arguments)
    {
        var result = family.LogDensity(Column(Name), arguments);
        foreach (var isUpper in Signs.Select(sign => sign > Censoring.AtMost).Distinct().Order())
        {
            var applies = isUpper ? Sign > (int)Censoring.AtMost : (Sign > 0) & (Sign <= (int)Censoring.AtMost);

            // Lanes compute both branches, and the tail returns at once for NaN.
            var last = If(applies, LastBelow(family), double.NaN);
            var tail = family.Tail(last, arguments, isUpper, (int)Math.Min(Largest, DistributionTails.MaxSummedCounts));
            var atEnd = family.LogDensity(isUpper && family.IsDiscrete ? last + 1 : last, arguments);
            result = If(applies, If(family.Valid(arguments) & (tail > LeastTail), Log(tail), atEnd), result);
        }

        return result;
    }

    private Expr Sign => Column(ExtraColumns[0]);

    /// <summary>The largest value on the lower side of a row's bound.</summary>
    private Expr LastBelow(Distribution family)
    {
        var bound = Column(ExtraColumns[1]);
        var isBoundAbove = Equal(Sign, (int)Censoring.Below) | Equal(Sign, (int)Censoring.AtLeast);
        return family.IsDiscrete ? If(isBoundAbove, -Floor(-bound) - 1, Floor(bound)) : bound;
    }
}

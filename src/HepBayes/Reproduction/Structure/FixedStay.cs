using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>The share of a cohort that leaves a state after a fixed time.</summary>
/// <param name="Terms">The terms of the state's rate that say so.</param>
internal sealed record CohortExit(Expr Share, Expr Duration, List<RateTerm> Terms);

/// <summary>A state whose people leave as a lagged copy of its own inflow.</summary>
/// <param name="Loss">The rate, for each person, of all other ways out.</param>
internal sealed record FixedStay(Expr State, List<RateTerm> Inflow, Expr Loss, List<CohortExit> Exits)
{
    /// <summary>
    /// Below this loss during a stay, (1 - survival) / loss is mostly rounding, and its limit is closer.
    /// </summary>
    private const double NegligibleLoss = 1e-8;

    /// <summary>Stands in for a stay of no length, which cannot be divided by.</summary>
    private const double Instant = 1e-12;

    /// <summary>The share that leaves by an exit, in a population that has grown since they came.</summary>
    public static Expr Discounted(CohortExit exit, Expr growth) => exit.Share * Expr.Exp(-growth * exit.Duration);

    /// <summary>The number in the state for each unit of steady inflow.</summary>
    public Expr MeanStay(Expr growth)
    {
        var lost = 1 - Expr.Sum(Exits.Select(exit => Discounted(exit, growth)));
        var withoutLoss = Expr.Sum(Exits.Select(exit => exit.Share * exit.Duration));
        var isLossless = (Expr.Abs((Loss + growth) * withoutLoss) < NegligibleLoss) | (Expr.Abs(lost) < NegligibleLoss);
        return Expr.If(isLossless, Expr.If(withoutLoss > Instant, withoutLoss, Instant), lost / (Loss + growth));
    }

    /// <summary>
    /// Whether the exits allow for the losses: all leave if there are none, and fewer if there are some.
    /// </summary>
    public bool IsConsistent(Func<Expr, double> values)
    {
        var leaving = Expr.Sum(Exits.Select(exit => exit.Share)).Evaluate(values);
        return Loss.Evaluate(values) > 0 ? leaving < 1 : Math.Abs(leaving - 1) < NegligibleLoss;
    }
}

using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Language;

/// <summary>What pulses and yearly ageing mean. Both are flows whose rates hold impulses.</summary>
internal static class Pulses
{
    private const double DaysInYear = 365.25;

    /// <summary>An impulse on each new year after the start, until <see cref="Settle"/> knows when those are.</summary>
    public static Expr NewYear { get; } =
        Apply(Op.Impulse, Expr.Parameter("the first new year"), One, double.PositiveInfinity);

    /// <summary>Gives yearly ageing its times.</summary>
    public static Model Settle(Model model, Timeline timeline)
    {
        var (first, year) = NewYears(model.Start, timeline);
        var impulse = Apply(Op.Impulse, first, year, double.PositiveInfinity);
        var rates = model.Shifts.Select(flow => flow.Rate).Rewrite(e => e == NewYear ? impulse : null);
        return model with { Shifts = [.. model.Shifts.Zip(rates, (flow, rate) => flow with { Rate = rate })] };
    }

    /// <summary>Refuses times that are no times at the default values.</summary>
    public static void Check(Model model, IEnumerable<Scenario> scenarios, ProblemList problems)
    {
        var rates = model.Pulses.Select(flow => flow.Rate).ToList();
        foreach (var scenario in scenarios.Prepend(null).Where(_ => rates.Count > 0))
        {
            foreach (var (flow, rate) in model.Pulses.Zip(model.Expand(rates, [], scenario)))
            {
                if (Impulses.In([rate]).Select(Fault).FirstOrDefault(fault => fault is not null) is { } found)
                {
                    problems.Add(
                        ErrorCode.BadValue,
                        scenario?.Place ?? flow.Place ?? model.Place,
                        $"The pulse {flow.Name} {found}.".Replace("  ", " ", StringComparison.Ordinal),
                        "Its times must be numbers or parameters, with an interval above 0 and the first time first."
                    );
                    return;
                }
            }
        }
    }

    /// <summary>
    /// An impulse under a scenario that changes its times: the old times hold before the scenario begins, and the new
    /// ones from then on.
    /// </summary>
    public static Expr Split(Expr impulse, Expr hasBegun)
    {
        return If(hasBegun, When(One), When(Zero));

        Expr When(Expr side) => impulse.Rewrite(e => e == hasBegun ? side : null);
    }

    /// <summary>The states that some instant flows change, each with its value afterwards.</summary>
    /// <param name="amounts">What each flow moves, in terms of the states before any of them.</param>
    public static Dictionary<Expr, Expr> After(IEnumerable<Flow> flows, IEnumerable<Expr> amounts)
    {
        var moves = flows.Zip(amounts).ToList();
        var after = new Dictionary<Expr, Expr>();

        // Losses come first, so that a state which loses all it has is exactly empty.
        foreach (var losses in moves.Where(move => move.First.From is not null).GroupBy(move => move.First.From!))
        {
            after[State(losses.Key)] = State(losses.Key) - Sum(losses.Select(move => move.Second));
        }

        foreach (var gains in moves.Where(move => move.First.To is not null).GroupBy(move => move.First.To!))
        {
            var state = State(gains.Key);
            after[state] = after.GetValueOrDefault(state, state) + Sum(gains.Select(move => move.Second));
        }

        return after;
    }

    private static string? Fault(Expr impulse) =>
        !Array.TrueForAll(impulse.Operands, operand => operand.IsConstant) ? "has times that change with t"
        : !double.IsFinite(impulse.A.Value) ? $"is at the time {impulse.A}"
        : !(impulse.B.Value > 0) ? $"has an interval of {impulse.B}"
        : !(impulse.C.Value >= impulse.A.Value) ? $"ends at {impulse.C}, before it begins"
        : null;

    /// <summary>
    /// In days and weeks a year is 365.25 days, placed so that it ends on the stroke of each new year or within the
    /// day before. Without dates, years count from time 0.
    /// </summary>
    private static (double First, double Year) NewYears(double start, Timeline timeline)
    {
        var year = timeline.Unit switch
        {
            TimeUnit.Days => DaysInYear,
            TimeUnit.Weeks => DaysInYear / 7,
            TimeUnit.Months => 12,
            _ => 1,
        };
        if (timeline.Unit == TimeUnit.Years || timeline.ToDate(start) is not { Year: < 9990 } date)
        {
            return ((Math.Floor(start / year) + 1) * year, year);
        }

        var leapCycle = Enumerable
            .Range(0, 4)
            .Select(k => timeline.ToTime(Moment.Of(new(date.Year + 1 + k, 1, 1)), new("")) - (k * year));
        return (leapCycle.Min(), year);
    }
}

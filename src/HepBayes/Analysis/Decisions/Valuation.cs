using HepBayes.Analysis.Forecasting;
using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Decisions;

/// <summary>
/// A discounted cost and effect for every draw. Both are NaN where the equations could not be solved.
/// </summary>
internal sealed record Totals(double[] Cost, double[] Effect)
{
    public Totals Less(Totals other) =>
        new(Difference.Between(Cost, other.Cost), Difference.Between(Effect, other.Effect));

    public double[] NetBenefit(double willingness) =>
        [.. Effect.Zip(Cost, (effect, cost) => (willingness * effect) - cost)];
}

/// <summary>What a future costs and what it gains: two rates, discounted and summed between two times.</summary>
/// <param name="Effect">More is better.</param>
/// <param name="From">Where the sums begin, and the time to which they are discounted.</param>
internal sealed record Valuation(Output Cost, Output Effect, double From, double End)
{
    /// <summary>For a year, or for a unit of time if the model has no time unit.</summary>
    public double Discount { get; init; }

    /// <summary>What a unit of effect is worth, in units of cost. Null if that is left open.</summary>
    public double? Willingness { get; init; }

    /// <param name="scenarios">Those that are compared with the baseline.</param>
    /// <param name="from">Null for the beginning of the earliest of them.</param>
    public static Valuation Parse(
        StudyDefinition study,
        string cost,
        string effect,
        IReadOnlyList<Scenario> scenarios,
        double? from,
        double end
    )
    {
        if (scenarios.Count == 0)
        {
            throw new InputException(
                ErrorCode.NothingToAnalyse,
                Setting.Cost.Place,
                "Costs and effects are compared between a scenario and the baseline, and there is no scenario.",
                study.Scenarios.Count > 0
                    ? $"Name one with {Setting.Scenarios}."
                    : "Add a line such as: scenario treat_more from 2025: treated = 2 * treated"
            );
        }

        var begin = from ?? Math.Max(study.Model.Start, scenarios.Min(scenario => scenario.From));
        return begin >= study.Model.Start && begin < end
            ? new(Rate(study.Model, cost, Setting.Cost), Rate(study.Model, effect, Setting.Effect), begin, end)
            : throw new InputException(
                ErrorCode.EndTooEarly,
                (from is null ? Setting.End : Setting.From).Place,
                $"Costs and effects cannot be summed from {study.Timeline.Label(begin)} "
                    + $"to {study.Timeline.Label(end)}.",
                $"{Setting.From} must lie between the start, {study.Timeline.Label(study.Model.Start)}, and "
                    + $"{Setting.End}. By default it is when the first scenario begins."
            );
    }

    public Totals Solve(StudyDefinition study, ParameterSets draws, Scenario? scenario, WorkerPool workers)
    {
        var years = study.Unit switch
        {
            TimeUnit.Days => 1 / 365.25,
            TimeUnit.Weeks => 7 / 365.25,
            TimeUnit.Months => 1.0 / 12,
            _ => 1,
        };
        var weight = Expr.Exp(-Math.Log(1 + Discount) * years * Expr.Max(Expr.Time - From, 0));

        var readout = new Readout(
            [Expr.Apply(Op.Total, Cost.Value * weight), Expr.Apply(Op.Total, Effect.Value * weight)],
            [new Period(End, From, End, [])]
        );
        var solved = draws.Solve(study.Model, scenario, readout, workers);
        return new(solved.Of(0, 0)[0], solved.Of(0, 1)[0]);
    }

    private static Output Rate(Model model, string text, Setting setting)
    {
        var warnings = new List<string>();
        var rate = StudyLoader.ParseExpression(model, text, setting, warnings);
        return !rate.Has(Uses.Integral | Uses.Column) && Impulses.AreLinearIn(rate)
            ? new(text.Trim(), rate) { Warnings = warnings }
            : throw new InputException(
                ErrorCode.UnsuitedExpression,
                setting.Place,
                $"'{text.Trim()}' is not a rate that can be summed over time.",
                "Write a price times a flow, a pulse or a state, such as 500 * treatment + 20 * C, "
                    + "without total(), cumulative() or R0."
            );
    }
}

using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language;

/// <summary>The rules of <c>start ... at equilibrium</c> that a model's text settles.</summary>
internal static class SteadyStart
{
    /// <summary>
    /// The states that start at their steady values. One that no rate reads is a counter and keeps its initial value,
    /// unless it is where the people of a closed population end.
    /// </summary>
    public static HashSet<Expr> States(Model model)
    {
        var read = model.States.Select(s => s.Rate).Find(Op.State).ToHashSet();
        var isOpen = model.Flows.Any(flow => flow.From is null && read.Contains(Expr.State(flow.To!)));
        var ends = model.Flows.Where(flow => !isOpen && flow is { From: not null, To: not null });
        return [.. read, .. ends.Select(flow => Expr.State(flow.To!))];
    }

    /// <summary>Refuses the models in which rates of zero would not give the state that was meant.</summary>
    public static void Check(Model model, Place place, ProblemList problems)
    {
        var impulses = Impulses.In(model.Expand(model.Pulses.Select(pulse => pulse.Rate), []));
        if (model.Shifts.Count > 0)
        {
            Refuse("Yearly ageing", "Leave out yearly, or start a lifetime earlier without 'at equilibrium'.");
        }
        else if (impulses.Any(e => double.IsFinite(e.B.Value) && e.A.Value < model.Start && e.C.Value > model.Start))
        {
            Refuse("A pulse that repeats from before the start", "Start at or before its first time.");
        }

        if (FixedStay(model) is { } stay)
        {
            problems.Add(
                ErrorCode.Misplaced,
                place,
                $"All who enter {stay.Name} leave it after a delay, so its equation is steady at any size.",
                $"Give {stay.Name} deaths or a rate of leaving, or start earlier without 'at equilibrium'."
            );
        }

        void Refuse(string what, string remedy) =>
            problems.Add(ErrorCode.Misplaced, place, $"{what} leaves the model no steady state to start from.", remedy);
    }

    /// <summary>A state whose rate cancels, at arbitrary values, once the past is the same as the present.</summary>
    private static StateVariable? FixedStay(Model model)
    {
        var delayed = model.States.Where(s => s.Rate.Has(Uses.Lag)).ToList();
        var rates = model.Expand(delayed.Select(s => s.Rate).Unmarked(), []);
        var random = new Random(1);
        var values = rates
            .Concat(rates.Undelayed())
            .ToList()
            .Evaluate(symbol => symbol == Expr.Time ? model.Start : 1 + random.NextDouble());
        return delayed
            .Where((_, i) => Math.Abs(values[delayed.Count + i]) < 1e-10 * Math.Abs(values[i]))
            .FirstOrDefault();
    }
}

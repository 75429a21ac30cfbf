using HepBayes.Language;
using static System.FormattableString;

namespace HepBayes.Solving;

internal enum FaultKind
{
    StartsNegative,
    GoesNegative,

    /// <summary>It falls below the smallest numbers that the solver can follow, and grows again.</summary>
    Underflows,
}

/// <summary>Something impossible that a state does in some solutions.</summary>
/// <param name="Time">The earliest model time at which it does so.</param>
/// <param name="Value">Its initial value in that solution.</param>
/// <param name="Solutions">How many of the solutions that were watched show it.</param>
/// <param name="IsCount">Whether flows or infections say that the state counts something.</param>
internal sealed record StateFault(
    StateVariable State,
    FaultKind Kind,
    double Time,
    double Value,
    int Solutions,
    bool IsCount
)
{
    /// <param name="where">Says which solutions are meant, such as "in 3 of 64 draws". It may be empty.</param>
    public string Describe(StudyDefinition study, string where)
    {
        var date = study.Timeline.ToDate(Time) is null ? "" : $" ({study.Timeline.Label(Time)})";
        var (name, time) = (State.Name, Invariant($"t = {Time:G6}{date}"));
        var scope = where.Length > 0 ? $" {where}," : "";
        var when = $"{scope} {(Solutions > 1 ? "first " : "")}at {time}";
        var unless = IsCount ? "" : $" Ignore this if {name} is not a count.";
        return Kind switch
        {
            FaultKind.StartsNegative => Invariant($"{name} starts negative{scope} at {time}: {name}(0) = {Value:G6}. ")
                + $"Check the initial values at {State.Place}.{unless}",
            FaultKind.GoesNegative => $"{name} goes negative{when}, so the results after that have no meaning. "
                + $"What leaves {name} must stop when it is empty, as in if({name} > 0, rate, 0).{unless}",
            _ => $"{name} falls below 1e-280{when}, and later grows again. Numbers that small cannot be followed, so "
                + "its return is not computed rightly. Add a small inflow, such as imported cases.",
        };
    }
}

using HepBayes.Errors;
using HepBayes.Reproduction.Seasons;

namespace HepBayes.Reproduction;

internal enum R0Status
{
    Defined,
    NoDiseaseFreeState,
    GrowsWithPopulation,
    PopulationsDiverge,
    NotFinite,
    NeverClears,
    NegativeInfection,
    MixedCohorts,
    SeasonTooLong,
    NoPeriodicThreshold,
    NoCommonPeriod,
    PulsesWithDelays,
    TooLargeForPulses,
}

/// <summary>Says why a model has no R0, and what to do about it.</summary>
internal static class R0Refusal
{
    private const string StateIt = "or give the state with a line such as: disease_free S = 1000";

    private const string GoOn = "Or remove the infected line, to go on without R0.";

    /// <param name="lasting">An infected state that does not clear, if that is the reason.</param>
    public static InputException Of(R0Status status, NextGeneration plan, string? lasting)
    {
        var (message, remedy) = status switch
        {
            R0Status.NoDiseaseFreeState => (
                $"Without infection, {string.Join(", ", plan.DiseaseFree.States.Take(12))} never settle(s), so R0 has "
                    + "no state to start from.",
                $"Check births and deaths, {StateIt}"
            ),
            R0Status.GrowsWithPopulation => (
                "The population keeps growing or shrinking, and the rate of infection depends on its size, so R0 has "
                    + "no single value.",
                $"Divide the infection rate by the total population, {StateIt}"
            ),
            R0Status.PopulationsDiverge => (
                "The model's populations grow at different rates, "
                    + "so their ratio never settles and R0 has no single value.",
                $"Analyse each one alone, or balance its births and deaths, {StateIt}"
            ),
            R0Status.NotFinite => (
                "A rate has no finite slope at the disease-free state, "
                    + "as with I^0.7 or a division by an empty population.",
                "R0 needs infection that is proportional to the infected when they are few. Remove the infected line "
                    + "to go on without R0."
            ),
            R0Status.NeverClears => (
                $"Even with no new infections the infected in {lasting} would not die out, so R0 is infinite.",
                "Give every infected state a way out, "
                    + "and mark births and other flows into infected states as infection."
            ),
            R0Status.MixedCohorts => (
                $"Some who enter {string.Join(", ", plan.Linear.Stays.Mixed)} leave after a fixed time and others do "
                    + "not, so no one stay describes the state.",
                "Lag the state's whole inflow, or give each kind of inflow a state of its own."
            ),
            R0Status.SeasonTooLong => (
                "The periodic R0 cannot be found: the period is too long beside the fastest rate.",
                "Check that the period and the rates are in the same unit of time."
            ),
            R0Status.NoPeriodicThreshold => (
                "The periodic R0 cannot be found: no scaling of new infections lets a seed just last from one period "
                    + "to the next.",
                "Check that every rate is finite all year, and that some infection can outlast the low season."
            ),
            R0Status.NoCommonPeriod => (
                "The periodic R0 cannot be found: the pulses, and any seasons or yearly ageing, have no common period.",
                $"Choose intervals that all fit into at most {PeriodicSystem.MaxMultiple} of the longest. {GoOn}"
            ),
            R0Status.PulsesWithDelays => (
                "The periodic R0 cannot be found for a model with both delays and repeating pulses or yearly ageing.",
                $"Write the delay as a chain of states. {GoOn}"
            ),
            R0Status.TooLargeForPulses => (
                "With repeating pulses or yearly ageing, the periodic R0 is found for at most "
                    + $"{PulsedSystem.MaxStates} infected states and as many others.",
                $"Write the pulses as flows, and ageing without yearly. {GoOn}"
            ),
            _ => (
                "A rate of new infection is negative.",
                "Check the signs of the parameters, and that new(...) holds a positive term."
            ),
        };
        var hasNoState =
            status is R0Status.NoDiseaseFreeState or R0Status.GrowsWithPopulation or R0Status.PopulationsDiverge;
        return new(
            hasNoState ? ErrorCode.NoDiseaseFreeState : ErrorCode.UndefinedR0,
            plan.Model.Place,
            message,
            remedy
        );
    }
}

using HepBayes.Analysis.Thresholds;

namespace HepBayes;

/// <summary>
/// An equilibrium and its local stability. Rates that change, but not with a period, are held at the start.
/// </summary>
public sealed class EquilibriumState
{
    internal EquilibriumState(Equilibrium equilibrium, Floquet? seasons)
    {
        States = equilibrium.States.Select(state => (state.Key, state.Value)).ToByName();
        InProportions = equilibrium.Growth != 0;
        IsStable = seasons?.IsStable ?? equilibrium.Spectrum?.IsStable;
        LargestGrowthRate = seasons?.Exponent ?? equilibrium.Spectrum?.Rightmost ?? double.NaN;
    }

    /// <summary>The value of each state that settles.</summary>
    public IReadOnlyDictionary<string, double> States { get; }

    /// <summary>Whether the population grows or shrinks, so that the states are shares of it and not numbers.</summary>
    public bool InProportions { get; }

    /// <summary>Null where stability has no meaning, as when infections come from outside.</summary>
    public bool? IsStable { get; }

    /// <summary>
    /// Of a small disturbance: the real part of the rightmost root, or with seasons the Floquet exponent.
    /// </summary>
    public double LargestGrowthRate { get; }
}

using HepBayes.Language;
using HepBayes.Solving.Lanes;

namespace HepBayes.Solving;

internal sealed record SolverOptions
{
    /// <summary>For single solves and for checking the default tolerance.</summary>
    public static SolverOptions Tight { get; } = new() { Tolerance = 1e-10 };

    /// <summary>The relative error allowed in a step.</summary>
    public double Tolerance { get; init; } = 1e-6;

    public Scenario? Scenario { get; init; }

    /// <summary>Null for the widest that the processor has, or a single lane where that is quicker.</summary>
    public LaneWidth? Width { get; init; }
}

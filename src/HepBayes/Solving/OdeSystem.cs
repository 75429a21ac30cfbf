using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// Differential equations as a model states them, in terms of some inputs: the states, then one integral for each
/// distinct integrand.
/// </summary>
internal sealed record OdeSystem
{
    /// <summary>At a tolerance this tight, accuracy matters more than speed.</summary>
    public const double ExactingTolerance = 1e-8;

    public required double Start { get; init; }

    public required double End { get; init; }

    public double Span => Math.Max(0, End - Start);

    public required double Tolerance { get; init; }

    /// <summary>For integrals, and for states that have yet to rise from zero: see <see cref="ErrorFloor"/>.</summary>
    public required Expr AbsoluteTolerance { get; init; }

    public required Expr[] Inputs { get; init; }

    public required Expr[] States { get; init; }

    public required Expr[] Initial { get; init; }

    /// <summary>Each state's absolute tolerance once it has risen.</summary>
    public required double[] RisenFloors { get; init; }

    /// <summary>As the readouts name them, with any impulses.</summary>
    public required Expr[] Integrands { get; init; }

    /// <summary>The states' rates, then the integrands, between pulses.</summary>
    public required Expr[] Rates { get; init; }

    /// <summary>The states after an instant with pulses, then what the integrals gain in it.</summary>
    public required Expr[] Jumps { get; init; }

    /// <summary>
    /// The impulses that matter, each with the symbol that says in <see cref="Jumps"/> that it is due.
    /// </summary>
    public required (Expr Impulse, Expr IsDue)[] Clocks { get; init; }

    /// <summary>Those in the rates, the jumps and the readouts.</summary>
    public required Expr[] Lags { get; init; }

    public static Expr[] IntegrandsOf(IEnumerable<Expr> values) =>
        [
            .. values
                .Nodes(e => !e.Has(Uses.Integral))
                .Where(e => e.Op is Op.Total or Op.Cumulative)
                .Select(e => e.A)
                .Distinct(),
        ];
}

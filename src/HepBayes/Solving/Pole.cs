using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// A denominator that is a state plus an offset, as in <c>doses * S / (S + 1e-9)</c>. Such a rate looks the same on
/// both sides of its pole, so the error estimate cannot see a step that leaps over it. That step is refused outright.
/// </summary>
/// <param name="State">A position in <see cref="Equations.States"/>.</param>
internal sealed record Pole(int State, Expr Offset)
{
    /// <summary>
    /// A state that comes this near, as a share of the offset, is not held back by the rate and may pass.
    /// </summary>
    private const double Passable = 1e-6;

    public static Pole[] FindIn(IEnumerable<Expr> rates, Func<Expr, int> positionOf) =>
        [
            .. rates
                .Find(Op.Divide)
                .Select(quotient => quotient.B)
                .Where(denominator => denominator.Op == Op.Add)
                .Select(sum => sum.A.Op == Op.State ? (State: sum.A, Offset: sum.B) : (State: sum.B, Offset: sum.A))
                .Where(sum => sum.State.Op == Op.State && sum.Offset.HasOnly(Uses.Parameter))
                .Select(sum => new Pole(positionOf(sum.State), sum.Offset))
                .Distinct(),
        ];

    public static Expr IsCrossed(Expr before, Expr after, Expr offset) =>
        (offset > 0) & (before + offset > Passable * offset) & (after + offset < 0);

    public static bool IsCrossed(double before, double after, double offset) =>
        offset > 0 && before + offset > Passable * offset && after + offset < 0;
}

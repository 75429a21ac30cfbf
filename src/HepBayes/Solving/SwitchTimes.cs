using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// Finds the times at which conditions on <c>t</c> change, so that steps can end exactly there. Such a condition is
/// then read at the middle of each step, which gives every stage of the step the same side of the switch.
/// </summary>
internal sealed class SwitchTimes(double start, double end)
{
    private const int MaxBranches = 64;
    private const int ScanPoints = 1 << 15;

    public static Expr Middle { get; } = Expr.Column("the middle of the step");

    /// <summary>Times solved for in closed form, which may depend on parameters.</summary>
    public List<Expr> Solved { get; } = [];

    /// <summary>
    /// Times found by scanning conditions that are not linear in <c>t</c> and have no unknown in them.
    /// </summary>
    public List<double> Scanned { get; } = [];

    public Expr[] Pin(IReadOnlyList<Expr> rates)
    {
        foreach (var kink in rates.Nodes().Where(e => e.Op is Op.Abs or Op.Min or Op.Max && IsOfTime(e)))
        {
            TrySolve(kink.Op == Op.Abs ? kink.A : kink.A - kink.B);
        }

        return rates.Rewrite(e =>
            e.Op is Op.Less or Op.LessOrEqual or Op.Equal && IsOfTime(e) && (TrySolve(e.A - e.B) || TryScan(e))
                ? e.Rewrite(node => node == Expr.Time ? Middle : null)
                : null
        );
    }

    private static bool IsOfTime(Expr e) => e.Has(Uses.Time) && e.HasOnly(Uses.Time | Uses.Parameter);

    /// <summary>
    /// Adds the zero of every linear piece. A zero that lies outside its piece costs one needless stop and no error.
    /// </summary>
    private bool TrySolve(Expr gap)
    {
        var (pending, zeros) = (new Queue<Expr>([gap]), new List<Expr>());
        for (var seen = 0; pending.TryDequeue(out var piece); seen++)
        {
            if (seen > MaxBranches)
            {
                return false;
            }

            if (
                new[] { piece }
                    .Nodes()
                    .Find(e => e.Has(Uses.Time) && (e.IsCondition || e.Op is Op.Abs or Op.Min or Op.Max)) is
                { } fork
            )
            {
                Expr[] branches =
                    fork.IsCondition ? [0, 1]
                    : fork.Op == Op.Abs ? [fork.A, -fork.A]
                    : fork.Operands;
                branches
                    .Select(branch => piece.Rewrite(e => e == fork ? branch : null))
                    .ToList()
                    .ForEach(pending.Enqueue);
                if (fork.Op is not (Op.And or Op.Or or Op.Not))
                {
                    pending.Enqueue(fork.Op == Op.Abs ? fork.A : fork.A - fork.B);
                }
            }
            else if (piece.Derivative(Expr.Time) is var slope && slope.Has(Uses.Time))
            {
                return false;
            }
            else if (slope != Expr.Zero)
            {
                zeros.Add(-piece.Rewrite(e => e == Expr.Time ? Expr.Zero : null) / slope);
            }
        }

        Solved.AddRange(zeros.Except(Solved));
        return true;
    }

    private bool TryScan(Expr condition)
    {
        if (condition.Has(Uses.Parameter))
        {
            return false;
        }

        var holds = new CompiledFunction([Expr.Time], [condition]).CreateCaller();
        double[] times = [.. Enumerable.Range(0, ScanPoints + 1).Select(i => start + ((end - start) * i / ScanPoints))],
            values = new double[times.Length];
        holds.Call(times, values, times.Length);
        Span<double> there = [0];
        for (var i = 0; i < ScanPoints; i++)
        {
            if (values[i] != values[i + 1])
            {
                var (low, high) = (times[i], times[i + 1]);
                for (var halving = 0; halving < 40; halving++)
                {
                    var middle = (low + high) / 2;
                    holds.Call([middle], there);
                    (low, high) = there[0] == values[i] ? (middle, high) : (low, middle);
                }

                Scanned.Add(high);
            }
        }

        return true;
    }
}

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
    private const int MaxFloorSteps = 20_000;
    private const int ScanPoints = 1 << 15;

    private bool hasUnsolvedKink;

    public static Expr Middle { get; } = Expr.Column("the middle of the step");

    /// <summary>Times solved for in closed form, which may depend on parameters.</summary>
    public List<Expr> Solved { get; } = [];

    /// <summary>
    /// Times found by scanning conditions that are not linear in <c>t</c> and have no unknown in them.
    /// </summary>
    public List<double> Scanned { get; } = [];

    /// <summary>
    /// Whether pinned rates could rise and fall unseen between two switches. They cannot if time enters them only by
    /// straight lines, added and multiplied, as it does with inputs from tables.
    /// </summary>
    public bool CouldHidePeak(IEnumerable<Expr> pinned) =>
        pinned
            .Nodes(e => !e.Has(Uses.Time))
            .Exists(e =>
                e.Has(Uses.Time)
                && e.Op switch
                {
                    Op.Time or Op.Add or Op.Subtract or Op.Negate or Op.Multiply => false,
                    Op.Divide => e.B.Has(Uses.Time),
                    Op.If => e.A.Has(Uses.Time),
                    Op.Abs or Op.Min or Op.Max => hasUnsolvedKink || e.Has(Uses.State),
                    _ => true,
                }
            );

    public Expr[] Pin(IReadOnlyList<Expr> rates)
    {
        foreach (var kink in rates.Nodes().Where(e => e.Op is Op.Abs or Op.Min or Op.Max && IsOfTime(e)))
        {
            hasUnsolvedKink |= !TrySolve(kink.Op == Op.Abs ? kink.A : kink.A - kink.B);
        }

        return rates.Rewrite(e =>
            e.Op is Op.Less or Op.LessOrEqual or Op.Equal or Op.Floor
            && IsOfTime(e)
            && (TrySolve(e.Op == Op.Floor ? e : e.A - e.B) || TryScan(e))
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
        var floorSteps = 0;
        for (var seen = 0; pending.TryDequeue(out var piece); seen++)
        {
            if (seen > MaxBranches * (1 + floorSteps) || floorSteps > MaxFloorSteps)
            {
                return false;
            }

            if (
                new[] { piece }
                    .Nodes()
                    .Find(e => e.Has(Uses.Time) && (e.IsCondition || e.Op is Op.Abs or Op.Min or Op.Max or Op.Floor)) is
                { } fork
            )
            {
                if (fork.Op == Op.Floor)
                {
                    if (ValuesOf(fork) is not { } values)
                    {
                        return false;
                    }

                    floorSteps += values.Length;
                    foreach (var value in values)
                    {
                        pending.Enqueue(piece.Rewrite(e => e == fork ? value : null));
                        pending.Enqueue(fork.A - value);
                    }

                    continue;
                }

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

    /// <summary>
    /// The values that a floor can take from the start to the end, or null unless it rises or falls at a known pace.
    /// </summary>
    private Expr[]? ValuesOf(Expr floor)
    {
        var slope = floor.A.Derivative(Expr.Time);
        var count = Math.Ceiling(Math.Abs(slope.Value) * (end - start)) + 1;
        if (!slope.IsConstant || !(count <= MaxFloorSteps))
        {
            return null;
        }

        var lowest = floor.Rewrite(e => e == Expr.Time ? Expr.Constant(slope.Value > 0 ? start : end) : null);
        return [.. Enumerable.Range(0, (int)count).Select(step => lowest + step)];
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

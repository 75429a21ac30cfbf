using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes.Loops;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving.Lanes;

/// <summary>
/// Machine code that assigns expressions of slots to slots, in every lane at once. All right-hand sides see the slots
/// as they were before the program ran. It is straight-line code, unless it is long and repeats itself.
/// </summary>
internal sealed class LaneProgram
{
    /// <summary>Fewer results than this make runs too short to pay.</summary>
    private const int ManyResults = 48;

    private readonly RolledProgram? loops;
    private readonly LaneMethod[] methods;

    /// <param name="result">A condition whose lanes <see cref="Run"/> returns as bits.</param>
    /// <param name="isHot">Whether it runs at every stage, so that short loops too are worth compiling.</param>
    public LaneProgram(LaneLayout layout, IEnumerable<Assignment> assignments, Expr? result = null, bool isHot = false)
    {
        Assignment[] all = [.. assignments];
        var roots = Lowered(all.Select(a => a.Value).Append(result ?? Zero));
        int[] targets = [.. all.Select(a => a.Slot)];
        if (all.Length == 0 && result is null)
        {
            methods = [];
            return;
        }

        var nodes = roots.Nodes();
        var size = nodes.Count + roots.Length;
        if (
            (size > layout.LongProgram || (isHot && all.Length >= ManyResults))
            && new StatementGraph(layout, roots, nodes) is { IsRepetitive: true } graph
            && (size > layout.LongProgram || graph.HasLongRuns)
        )
        {
            if (result is null)
            {
                (loops, methods) = (new(layout, graph, targets), []);
                return;
            }

            var outcome = layout.Take();
            loops = new(layout, graph, [.. targets, outcome.First]);
            (roots, targets) = ([outcome], []);
        }

        var schedule = new LaneSchedule(layout, roots, targets);
        methods = [.. schedule.Methods.Select(statements => new StraightEmitter(layout, schedule).Emit(statements))];
    }

    public bool IsRolled => loops is not null;

    /// <summary>The expressions in terms of the operations that the emitters know.</summary>
    public static Expr[] Lowered(IEnumerable<Expr> roots) => roots.Transform(Lower);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe uint Run(LaneBuffer buffer)
    {
        loops?.Run(buffer);
        uint result = 0;
        foreach (var method in methods)
        {
            result = method(buffer.Pointer);
        }

        return result;
    }

    /// <summary>Rewrites the operations that have a cheaper or safer form in lanes.</summary>
    private static Expr Lower(Expr e) =>
        e switch
        {
            { Op: Op.New } => e.A,
            { Op: Op.Power, B: { IsConstant: true, Value: 0.5 } } => Sqrt(e.A),
            { Op: Op.Power, B: { IsConstant: true, Value: var n } } when Math.Abs(n) <= 16 && double.IsInteger(n) => n
            < 0
                ? 1 / WholePower(e.A, (int)-n)
                : WholePower(e.A, (int)n),

            // One lane out of range would send all lanes down the framework's scalar path, which rounds differently.
            { Op: Op.Exp } => If(
                Abs(e.A) <= 708,
                Exp(If(Abs(e.A) <= 708, e.A, 0)),
                If(e.A < 0, 0, e.A * double.PositiveInfinity)
            ),
            _ => e,
        };

    private static Expr WholePower(Expr x, int n) =>
        n == 0 ? One
        : n % 2 == 1 ? x * WholePower(x, n - 1)
        : WholePower(x, n / 2) * WholePower(x, n / 2);
}

using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// The absolute error that a state is allowed beside its relative error. An infection may fall to 1e-100 and return,
/// and when it returns depends on its leading digits down there, so a state has next to no floor. Only one that has yet
/// to rise from zero, where no method has relative accuracy, keeps the absolute tolerance.
/// </summary>
internal static class ErrorFloor
{
    /// <summary>The floor of a state that has risen. It leaves room to divide by it without overflow.</summary>
    public const double Lowest = 1e-290;

    /// <summary>A state has risen at this multiple of the absolute tolerance, which no error in it can reach.</summary>
    private const double Risen = 100;

    /// <summary>
    /// The floor, in fits, of a state that cannot return. Following it further down would only cost steps.
    /// </summary>
    private const double Spent = 1e-20;

    /// <summary>Each state's floor once it has risen.</summary>
    public static double[] AfterRising(Model model, IReadOnlyList<StateVariable> states, bool isExacting)
    {
        var spent = isExacting ? [] : CannotReturn(model, states);
        return [.. states.Select(state => spent.Contains(state.Symbol) ? Spent : Lowest)];
    }

    public static Expr Next(Expr floor, Expr value, Expr absoluteTolerance, Expr afterRising) =>
        Expr.If(Expr.Abs(value) > Risen * absoluteTolerance, afterRising, floor);

    public static double Next(double floor, double value, double absoluteTolerance, double afterRising) =>
        Math.Abs(value) > Risen * absoluteTolerance ? afterRising : floor;

    /// <summary>
    /// Zero in place of a value that is below zero, or above it, by no more than the solver's own error.
    /// </summary>
    public static Expr WithoutRoundOff(Expr value, Expr absoluteTolerance) =>
        Expr.If((value < 1000 * Lowest) & (value > -1000 * absoluteTolerance), 0, value);

    /// <summary>Whether a state is followed more closely than the absolute tolerance alone would ask.</summary>
    public static bool IsInTrough(double floor, double value, double absoluteTolerance, double tolerance) =>
        floor == Lowest && tolerance * Math.Abs(value) < absoluteTolerance;

    /// <summary>
    /// The uninfected states that nothing enters, such as S without births, and that seed no infection by themselves.
    /// </summary>
    private static HashSet<Expr> CannotReturn(Model model, IReadOnlyList<StateVariable> states)
    {
        var infected = model.Infected.Select(Expr.State).ToHashSet();
        var balances = StateBalance.Of(model, states);
        var gains = states.Zip(balances).ToDictionary(pair => pair.First.Symbol, pair => pair.Second.Gains);
        List<Expr> inflows =
        [
            .. gains.Where(pair => !model.HasR0 || infected.Contains(pair.Key)).SelectMany(pair => pair.Value),
        ];
        var seeding = model.HasR0 ? inflows.Except(inflows.Containing(infected.Contains)) : OfOneState(inflows);
        return [.. gains.Keys.Where(state => gains[state].Count == 0).Except(infected).Except(seeding.Find(Op.State))];
    }

    /// <summary>The expressions that use one state and no other.</summary>
    private static List<Expr> OfOneState(List<Expr> expressions)
    {
        // Each node's only state, or Zero if it has several. A node without states has no entry.
        var only = new Dictionary<Expr, Expr>();
        foreach (var node in expressions.Nodes().Where(node => node.Has(Uses.State)))
        {
            Expr[] below = [.. node.Operands.Where(only.ContainsKey).Select(operand => only[operand]).Distinct()];
            only[node] =
                node.Op == Op.State ? node
                : below.Length == 1 ? below[0]
                : Expr.Zero;
        }

        return expressions.FindAll(e => only.GetValueOrDefault(e, Expr.Zero) != Expr.Zero);
    }
}

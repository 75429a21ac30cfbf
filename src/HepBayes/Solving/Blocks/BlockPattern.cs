using HepBayes.Symbolic;

namespace HepBayes.Solving.Blocks;

/// <summary>
/// A block's equations, taken apart into their form and their blanks: the parameters and constants in which another
/// block of the same form may differ.
/// </summary>
internal sealed class BlockPattern
{
    private const int Blank = -1;

    private readonly OdeSystem system;
    private readonly Expr[] roots;

    /// <summary>What conditions on states are made of. Their constants tell which of them are one switch.</summary>
    private readonly HashSet<Expr> inSwitches;

    public BlockPattern(OdeSystem system)
    {
        this.system = system;
        roots =
        [
            .. system.States,
            .. system.Initial,
            .. system.Rates,
            .. system.Jumps,
            .. system.Lags,
            .. system.Clocks.SelectMany(clock => clock.Impulse.Operands.Append(clock.IsDue)),
        ];
        using var walk = Walk.Of(roots);
        Expr[] nodes = [.. walk.Nodes];
        inSwitches = [.. Array.FindAll(nodes, StateSwitches.IsSwitch).Nodes()];

        // The states come first in the walk, so a position names one as well in this block as in another.
        List<int> form = [system.States.Length, system.Integrands.Length, system.Lags.Length, system.Clocks.Length];
        form.AddRange(system.RisenFloors.Select(Math.ILogB));
        var numbers = new int[nodes.Length];
        var count = 0;
        foreach (var node in nodes.Where(e => e.Op == Op.State || e.Operands.Length > 0))
        {
            numbers[walk[node]] = count++;
            form.Add((int)node.Op);
            Array.ForEach(node.Operands, operand => Describe(node, operand));
        }

        Array.ForEach(roots, root => Describe(null, root));
        Form = [.. form];

        void Describe(Expr? user, Expr e)
        {
            if (IsBlank(user, e))
            {
                Blanks.Add(e);
                form.Add(Blank);
            }
            else
            {
                form.Add(e.Op == Op.State || e.Operands.Length > 0 ? numbers[walk[e]] : Blank - 1 - e.Id);
            }
        }
    }

    public OdeSystem System => system;

    /// <summary>Equal for blocks that differ only in their blanks.</summary>
    public int[] Form { get; }

    /// <summary>One for each place where a parameter or a constant is used.</summary>
    public List<Expr> Blanks { get; } = [];

    /// <summary>The system with other expressions in its blanks.</summary>
    public OdeSystem Filled(IReadOnlyList<Expr> blanks)
    {
        var (rebuilt, used) = (new Dictionary<Expr, Expr>(), 0);
        foreach (var node in roots.Nodes().Where(e => e.Operands.Length > 0))
        {
            rebuilt[node] = node.With(Array.ConvertAll(node.Operands, operand => Fill(node, operand)));
        }

        var filled = new Queue<Expr>(roots.Select(root => Fill(null, root)));
        return system with
        {
            States = Next(system.States.Length),
            Initial = Next(system.Initial.Length),
            Rates = Next(system.Rates.Length),
            Jumps = Next(system.Jumps.Length),
            Lags = Next(system.Lags.Length),
            Clocks = [.. system.Clocks.Select(clock => (clock.Impulse.With(Next(3)), filled.Dequeue()))],
        };

        Expr Fill(Expr? user, Expr e) => IsBlank(user, e) ? blanks[used++] : rebuilt.GetValueOrDefault(e, e);

        Expr[] Next(int count) => [.. Enumerable.Range(0, count).Select(_ => filled.Dequeue())];
    }

    /// <summary>
    /// A constant is part of the form where the compiler looks at its value: as a start from zero, a power, a delay, or
    /// in a table or another function of time alone.
    /// </summary>
    private bool IsBlank(Expr? user, Expr e) =>
        e.Op == Op.Parameter
        || (
            e.IsConstant
            && Math.Abs(e.Value) is > Equations.NoOne and < double.PositiveInfinity
            && (user is null || TakesAnyConstant(user))
        );

    private bool TakesAnyConstant(Expr user) =>
        user.Op is not (Op.Power or Op.Lag)
        && (user.Has(Uses.State) || user.HasOnly(Uses.Parameter))
        && !inSwitches.Contains(user);
}

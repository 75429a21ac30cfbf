using HepBayes.Reproduction.Equilibria;
using HepBayes.Reproduction.Structure;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

internal sealed record Formula(string Name, Expr Value);

/// <summary>
/// Closed forms of R0 and its components, where they are short enough to read. Each is checked against the numerical
/// value, and left out if it differs, so a shortcut that does not hold for some model cannot give a wrong formula.
/// </summary>
internal sealed class Formulas
{
    private const int MaxStates = 12,
        LargestMinor = 5,
        Longest = 160;

    private readonly NextGeneration plan;
    private readonly SteadyState state;
    private readonly Simplifier simplifier;
    private readonly Dictionary<Expr, Expr> steady;
    private readonly Expr[] v,
        f;
    private readonly int n;

    private Formulas(NextGeneration plan, SteadyState state)
    {
        (this.plan, this.state, n, simplifier) = (plan, state, plan.Linear.Size, new(state.Symbol));
        (steady, var growth) = SteadyFormulas();
        var zeros = steady.Where(pair => pair.Value == Expr.Zero).ToDictionary();
        var entries = Decided(plan.HealthyMatrices).Rewrite(e => e == Symbols.Growth ? growth : null).Substitute(zeros);
        v = [.. Enumerable.Repeat(Expr.Zero, n * n)];
        foreach (var (place, entry) in plan.Linear.V.Zip(entries))
        {
            v[(place.Row * n) + place.Column] = simplifier.Simplify(entry);
        }

        f = entries[plan.Linear.V.Length..];
    }

    /// <summary>R0, its components, then the disease-free states that they name, as <c>S_free</c>.</summary>
    /// <param name="values">R0 and the components at the state's parameters.</param>
    public static List<Formula> Of(NextGeneration plan, SteadyState state, double[] values)
    {
        var isSmall =
            plan.Linear.Size <= MaxStates
            && plan.Pathways.Loops.All(loop => loop.Length <= LargestMinor)
            && plan.Pathways.All.All(p => plan.Pathways.PathsOf(p) is not null)
            && plan.Linear.Rates.Values.All(rate => Simplifier.Size(rate) <= 5 * Longest);
        return isSmall ? new Formulas(plan, state).All(values) : [];
    }

    private static Expr Determinant(Func<int, int, Expr> entry, int[] rows, int[] columns) =>
        rows.Length == 0
            ? Expr.One
            : Expr.Sum(
                columns.Select(
                    (column, k) =>
                        entry(rows[0], column) == Expr.Zero
                            ? Expr.Zero
                            : (k % 2 == 0 ? 1 : -1)
                                * entry(rows[0], column)
                                * Determinant(entry, rows[1..], [.. columns.Except([column])])
                )
            );

    private static Expr Named(Expr e) =>
        e.Rewrite(node => node.Op == Op.State ? Expr.Parameter(node.Name + "_free") : null);

    /// <summary>
    /// Expressions with the branches that hold here: those for a few infected, for this growth, and for these states.
    /// Conditions on parameters and time alone are the modeller's, and stay.
    /// </summary>
    private Expr[] Decided(IEnumerable<Expr> expressions)
    {
        var seed = plan.Kinks.Seed;
        bool IsOurs(Expr condition) =>
            condition.Has(Uses.State)
            || condition.Mentions(Symbols.Growth)
            || (seed != Expr.Zero && condition.Mentions(seed));
        return expressions.Rewrite(e =>
            e.IsCondition && IsOurs(e) ? e.Evaluate(state.Symbol)
            : e == Symbols.Season ? Expr.Time
            : (Expr?)null
        );
    }

    private List<Formula> All(double[] values)
    {
        Expr?[] found =
        [
            Total(plan.Pathways.All, values[0]) ?? TwoEntries(values[0]),
            .. plan.Pathways.Components.Select((c, i) => Total(c.Pathways, values[i + 1])),
        ];
        HashSet<Pathway>[] paths =
        [
            .. plan
                .Pathways.Components.Select(c => c.Pathways)
                .Prepend(plan.Pathways.All)
                .Select(all => all.SelectMany(p => plan.Pathways.PathsOf(p)!).ToHashSet()),
        ];
        var formulas = plan
            .Names.Take(found.Length)
            .Select((name, i) => found[i] is { } value ? new Formula(name, SumOfParts(i, paths, found) ?? value) : null)
            .OfType<Formula>()
            .ToList();
        var used = formulas.Select(formula => formula.Value).Find(Op.State);
        return
        [
            .. formulas
                .Concat(used.Where(steady.ContainsKey).Select(s => new Formula(s.Name + "_free", steady[s])))
                .Select(x => x with { Value = Named(x.Value) }),
        ];
    }

    /// <summary>The result as a sum of smaller components that have formulas, if those make it up exactly.</summary>
    private Expr? SumOfParts(int whole, HashSet<Pathway>[] paths, Expr?[] found)
    {
        var (left, parts) = (paths[whole].ToHashSet(), new SortedSet<int>());
        foreach (
            var i in Enumerable
                .Range(0, paths.Length)
                .Where(i => found[i] is not null && paths[i].Count < paths[whole].Count)
                .OrderBy(i => paths[i].Count)
        )
        {
            if (paths[i].IsSubsetOf(left))
            {
                left.ExceptWith(paths[i]);
                parts.Add(i);
            }
        }

        return left.Count == 0 && parts.Count > 1 ? Expr.Sum(parts.Select(i => Expr.Column(plan.Names[i]))) : null;
    }

    /// <summary>
    /// Exact when the next-generation matrix has rank one, where a pathway counts the infections that re-enter by its
    /// own entry.
    /// </summary>
    private Expr? Total(IEnumerable<Pathway> pathways, double expected)
    {
        var terms = pathways.SelectMany(p => plan.Pathways.PathsOf(p)!).Select(p => Term(p, p.Path![0])).ToList();
        var apart = Expr.Sum(terms.Select(Shortest));
        var together = Shortest(Expr.Sum(terms));
        return Checked(Simplifier.Size(together) < 0.75 * Simplifier.Size(apart) ? together : apart, expected);
    }

    private Expr? TwoEntries(double expected)
    {
        if (plan.Linear.Entries is not [var a, var b])
        {
            return null;
        }

        var paths = plan.Pathways.All.SelectMany(p => plan.Pathways.PathsOf(p)!).ToList();
        Expr K(int to, int from) => Shortest(Expr.Sum(paths.Where(p => p.Path![0] == from).Select(p => Term(p, to))));
        var (trace, gap, cycle) = (K(a, a) + K(b, b), K(a, a) - K(b, b), Shortest(K(a, b) * K(b, a)));
        return Checked(
            trace == Expr.Zero ? Expr.Sqrt(cycle)
                : cycle == Expr.Zero ? Expr.Max(K(a, a), K(b, b))
                : (trace + Expr.Sqrt(Expr.Pow(gap, 2) + (4 * cycle))) / 2,
            expected
        );
    }

    private Expr Term(Pathway pathway, int entered)
    {
        var path = pathway.Path!;
        var term = Expr.Sum(
            f.Where(
                (_, t) =>
                    plan.Linear.F.Slopes[t] is var (row, column, _)
                    && column == pathway.Infecting
                    && plan.Linear.Inflows[row] == new Inflow(pathway.Route, entered)
            )
        );
        term = path.Zip(path.Skip(1)).Aggregate(term, (product, step) => product * -v[(step.Second * n) + step.First]);
        Expr Minor(int[] states) => Determinant((i, j) => v[(i * n) + j], states, states);
        return path.Select(s => plan.Pathways.Loops[s])
            .DistinctBy(loop => loop[0])
            .Aggregate(term, (product, loop) => product * Minor([.. loop.Except(path)]) / Minor(loop));
    }

    /// <summary>With the disease-free state filled in if that adds little, and otherwise with its name.</summary>
    private Expr Shortest(Expr e)
    {
        var named = simplifier.Simplify(e);
        var filled = simplifier.Simplify(named.Rewrite(steady.GetValueOrDefault));
        return Simplifier.Size(filled) <= Simplifier.Size(named) + 2 ? filled : named;
    }

    private Expr? Checked(Expr e, double expected) =>
        Simplifier.Size(e) <= Longest
        && !e.Mentions(Symbols.Growth)
        && Math.Abs(e.Evaluate(state.Symbol) - expected) <= 1e-8 * Math.Abs(expected)
            ? e
            : null;

    /// <summary>
    /// Cramer's rule, for linear equations. Where they scale with the population, its total replaces one of them.
    /// </summary>
    private (Dictionary<Expr, Expr> States, Expr Growth) SteadyFormulas()
    {
        var (system, k) = (state.System, state.System.States.Length);
        var rates = Decided(system.Rates).Rewrite(e => e == Symbols.Growth && state.Growth == 0 ? Expr.Zero : null);
        if (!system.IsLinear || k is 0 or > LargestMinor || rates.Mentions(Symbols.Growth))
        {
            return ([], state.Growth == 0 ? 0 : Symbols.Growth);
        }

        var slopes = rates.Jacobian(system.States);
        Expr[] right = [.. rates.Select(rate => -rate.Rewrite(e => e.Op == Op.State ? Expr.Zero : null))];
        var growth = state.InProportions
            ? simplifier.Simplify(Expr.Sum(slopes.Where((_, i) => i % k == 0)))
            : Expr.Zero;
        var candidates = system.Starts;
        if (Array.Exists(slopes, slope => slope != Expr.Zero))
        {
            int[] all = [.. Enumerable.Range(0, k)];
            bool IsTotal(int row) => state.InProportions && row == k - 1;
            right[^1] =
                !state.InProportions ? right[^1]
                : state.Growth == 0 ? Expr.Sum(system.Starts)
                : 1;
            Expr Entry(int i, int j) => IsTotal(i) ? 1 : slopes[(i * k) + j] - (i == j ? growth : 0);
            candidates =
            [
                .. all.Select(column =>
                    Determinant((i, j) => j == column ? right[i] : Entry(i, j), all, all) / Determinant(Entry, all, all)
                ),
            ];
        }

        var forms = system
            .States.Select(
                (s, i) => (s, Form: Checked(simplifier.Simplify(candidates[i]), state.Values[i] / state.Unit))
            )
            .Where(pair => pair.Form is not null)
            .ToList();
        return (
            forms.Count == k ? forms.ToDictionary(pair => pair.s, pair => pair.Form!) : [],
            state.Growth != 0 ? growth : 0
        );
    }
}

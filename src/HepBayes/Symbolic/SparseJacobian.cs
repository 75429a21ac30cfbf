namespace HepBayes.Symbolic;

/// <summary>An entry of a sparse Jacobian.</summary>
internal readonly record struct Slope(int Row, int Column, Expr Value);

/// <summary>
/// The entries of a Jacobian that are not zero. A sum that many rates share, such as a population or a force of
/// infection, would fill it. So such a sum is a hub: it has a row for its own slopes, and a column for the slopes by
/// it. Hub h has the row after the roots' and the earlier hubs', and the column after the variables' and the earlier
/// hubs'.
/// </summary>
/// <param name="Slopes">The hubs' rows, each using only earlier hubs, and then the roots' rows.</param>
internal sealed record SparseJacobian(int Roots, int Variables, int Hubs, Slope[] Slopes)
{
    /// <summary>With no more variables than this there are no hubs, so every slope can be read as a formula.</summary>
    public const int MaxVariablesInFull = 32;

    /// <summary>A node becomes a hub if that saves more entries than this.</summary>
    private const int MinSaving = 32;

    public Expr[] Expressions => Array.ConvertAll(Slopes, slope => slope.Value);

    /// <param name="holdsStill">
    /// Says of a node and one of its operands that the operand counts as a constant there.
    /// </param>
    /// <param name="usesHubs">False for the plain entries, however many.</param>
    public static SparseJacobian Of(
        IReadOnlyList<Expr> roots,
        IReadOnlyList<Expr> variables,
        Func<Expr, Expr, bool>? holdsStill = null,
        bool usesHubs = true
    )
    {
        // What holds none of the kinds of symbol in the variables has no slope, and need not be entered.
        var kinds = variables.Aggregate(Uses.Nothing, (all, variable) => all | variable.Uses);
        using var walk = Walk.Of(roots, node =>
            node.Op == Op.Lag || node.IsCondition || !node.Has(kinds) ? node : null
        );
        var uses = usesHubs && variables.Count > MaxVariablesInFull ? walk.UseCounts(roots) : null;
        var rule = new ChainRule(walk, holdsStill);
        for (var column = 0; column < variables.Count; column++)
        {
            rule.MakeVariable(walk[variables[column]], column);
        }

        List<Slope> slopes = [];
        var hubs = 0;
        for (var at = 0; at < walk.Count; at++)
        {
            if (walk.StandIns[at] is null && rule.Apply(at) is var count && (count - 1) * (uses?[at] - 1) > MinSaving)
            {
                rule.Write(at, roots.Count + hubs, slopes);
                rule.MakeVariable(at, variables.Count + hubs);
                hubs++;
            }
        }

        for (var row = 0; row < roots.Count; row++)
        {
            rule.Write(walk[roots[row]], row, slopes);
        }

        return new(roots.Count, variables.Count, hubs, [.. slopes]);
    }

    /// <summary>The same with other expressions for its slopes, and without those that are then zero.</summary>
    public SparseJacobian With(Expr[] expressions) =>
        this with
        {
            Slopes =
            [
                .. Slopes
                    .Zip(expressions, (slope, value) => slope with { Value = value })
                    .Where(slope => slope.Value != Expr.Zero),
            ],
        };
}

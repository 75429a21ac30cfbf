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
        var gradients = variables.Index().ToDictionary(v => v.Item, v => new Partial[] { new(v.Index, Expr.One) });
        var uses = usesHubs && variables.Count > MaxVariablesInFull ? roots.UseCounts() : null;
        List<Slope> slopes = [];
        var hubs = 0;
        foreach (var node in roots.Nodes(node => node.Op == Op.Lag || node.IsCondition))
        {
            if (node.Op == Op.Lag || node.IsCondition || !Array.Exists(node.Operands, gradients.ContainsKey))
            {
                continue;
            }

            var gradient = Combine(node, operand =>
                holdsStill?.Invoke(node, operand) == true ? [] : gradients.GetValueOrDefault(operand, [])
            );
            if (uses is not null && (gradient.Length - 1) * (uses[node] - 1) > MinSaving)
            {
                slopes.AddRange(
                    gradient.Select(partial => new Slope(roots.Count + hubs, partial.Column, partial.Value))
                );
                gradient = [new(variables.Count + hubs, Expr.One)];
                hubs++;
            }

            gradients.TryAdd(node, gradient);
        }

        foreach (var (row, root) in roots.Index())
        {
            slopes.AddRange(gradients.GetValueOrDefault(root, []).Select(p => new Slope(row, p.Column, p.Value)));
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

    /// <summary>
    /// The chain rule for each column that some operand depends on. Gradients are in the columns' order.
    /// </summary>
    private static Partial[] Combine(Expr node, Func<Expr, Partial[]> gradientOf)
    {
        var operands = Array.ConvertAll(node.Operands, operand => gradientOf(operand));
        var next = new int[operands.Length];
        var column = 0;
        int ColumnOf(int i) => next[i] < operands[i].Length ? operands[i][next[i]].Column : int.MaxValue;
        Func<Expr, Expr> slopeOf = operand =>
            Array.IndexOf(node.Operands, operand) is var i && ColumnOf(i) == column
                ? operands[i][next[i]].Value
                : Expr.Zero;

        List<Partial> combined = [];
        while (true)
        {
            column = int.MaxValue;
            for (var i = 0; i < operands.Length; i++)
            {
                column = Math.Min(column, ColumnOf(i));
            }

            if (column == int.MaxValue)
            {
                return [.. combined];
            }

            if (Calculus.Rule(node, slopeOf) is var slope && slope != Expr.Zero)
            {
                combined.Add(new(column, slope));
            }

            for (var i = 0; i < operands.Length; i++)
            {
                next[i] += ColumnOf(i) == column ? 1 : 0;
            }
        }
    }

    private readonly record struct Partial(int Column, Expr Value);
}

using HepBayes.Symbolic;

namespace HepBayes.Solving.Events;

/// <summary>
/// The numbers in some rates that are chosen by time alone, such as the rows of a table. Each holds from one stop to
/// the next, so it is looked up beforehand, and a step reads it as it reads a parameter.
/// </summary>
internal sealed class HeldInputs
{
    private readonly List<Expr> choices = [];

    /// <summary>One for each number.</summary>
    public List<Expr> Symbols { get; } = [];

    /// <summary>The rates with symbols in place of those numbers.</summary>
    /// <param name="rates">With their conditions on time read at <see cref="SwitchTimes.Middle"/>.</param>
    public Expr[] Extract(Expr[] rates)
    {
        var isChoice = new HashSet<Expr>();
        foreach (var e in rates.Nodes(e => !e.Has(Uses.Column)))
        {
            if (e.IsConstant || (e.Op == Op.If && IsChoice(e)))
            {
                isChoice.Add(e);
            }
        }

        var symbols = new Dictionary<Expr, Expr>();
        return rates.Rewrite(e =>
            !e.Has(Uses.Column) ? e
            : !isChoice.Contains(e) ? null
            : symbols.TryGetValue(e, out var known) ? known
            : symbols[e] = Add(e)
        );

        bool IsChoice(Expr e) =>
            e.Uses == Uses.Column && e.A.IsCondition && isChoice.Contains(e.B) && isChoice.Contains(e.C);
    }

    /// <summary>The numbers at a model time.</summary>
    public double[] At(double time)
    {
        var holds = new Dictionary<Expr, bool>();
        var values = new double[choices.Count];
        for (var i = 0; i < values.Length; i++)
        {
            var e = choices[i];
            while (!e.IsConstant)
            {
                if (!holds.TryGetValue(e.A, out var side))
                {
                    holds[e.A] = side = e.A.Evaluate(_ => time) != 0;
                }

                e = side ? e.B : e.C;
            }

            values[i] = e.Value;
        }

        return values;
    }

    private Expr Add(Expr choice)
    {
        choices.Add(choice);
        Symbols.Add(Expr.Column(FormattableString.Invariant($"held input {Symbols.Count}")));
        return Symbols[^1];
    }
}

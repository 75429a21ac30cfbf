using HepBayes.Symbolic;

namespace HepBayes.Language;

/// <summary>
/// What enters a state and what leaves it: its flows, or the terms that its equation adds and subtracts.
/// </summary>
internal sealed record StateBalance(List<Expr> Gains, List<Expr> Losses)
{
    /// <summary>
    /// Shared definitions could multiply the terms without end, so past this many the rest are left whole.
    /// </summary>
    private const int MaxTerms = 1000;

    /// <summary>The balance of each of some states.</summary>
    public static List<StateBalance> Of(Model model, IEnumerable<StateVariable> states)
    {
        var gains = model.Flows.ToLookup(flow => flow.To, flow => flow.Rate);
        var losses = model.Flows.ToLookup(flow => flow.From, flow => flow.Rate);
        var balances = new List<StateBalance>();
        foreach (var state in states)
        {
            var balance = new StateBalance([.. gains[state.Name]], [.. losses[state.Name]]);
            if (balance.Gains.Count + balance.Losses.Count == 0)
            {
                balance.Add(state.Rate, Expr.One, isGain: true, state.Symbol);
            }

            balances.Add(balance);
        }

        return balances;
    }

    /// <summary>
    /// Multiplies out mu * (N - S) and (beta * S - gamma) * I, but not a share such as (1 - q) or (1 - I / N).
    /// </summary>
    private void Add(Expr e, Expr factor, bool isGain, Expr state)
    {
        bool IsFactor(Expr x) => x.HasOnly(Uses.Parameter) || x == state;

        switch (Gains.Count + Losses.Count < MaxTerms ? e.Op : Op.Constant)
        {
            case Op.Add or Op.Subtract:
                Add(e.A, factor, isGain, state);
                Add(e.B, factor, isGain == (e.Op == Op.Add), state);
                break;
            case Op.Negate:
                Add(e.A, factor, !isGain, state);
                break;
            case Op.Multiply or Op.Divide when !IsPositive(e.A):
                Add(e.With([Opposite(e.A), e.B]), factor, !isGain, state);
                break;
            case Op.Multiply when IsFactor(e.A) && IsSum(e.B):
                Add(e.B, factor * e.A, isGain, state);
                break;
            case Op.Multiply when IsFactor(e.B) && IsSum(e.A):
                Add(e.A, factor * e.B, isGain, state);
                break;
            default:
                (isGain ? Gains : Losses).Add(factor * e);
                break;
        }
    }

    private static bool IsSum(Expr e) => e.Op is Op.Add or Op.Subtract && e.Has(Uses.State) && e.A != Expr.One;

    /// <summary>Whether a product has no leading minus.</summary>
    private static bool IsPositive(Expr e) =>
        e.Op is Op.Multiply or Op.Divide ? IsPositive(e.A) : !(e.Op == Op.Negate || (e.IsConstant && e.Value < 0));

    private static Expr Opposite(Expr e) => e.Op is Op.Multiply or Op.Divide ? e.With([Opposite(e.A), e.B]) : -e;
}

using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Forecasting;

/// <summary>How long one stays in a state on average, at the rates of the start and the default values.</summary>
/// <param name="Time">In the model's unit. It is infinite if no one leaves, and NaN if the rates are undefined.</param>
internal sealed record MeanStay(StateVariable State, double Time)
{
    /// <summary>What an empty state is given, as a share of the largest state, to see how fast that leaves.</summary>
    private const double Trace = 1e-9;

    /// <summary>A sum over more states than this is not changed by a trace in one of them.</summary>
    private const int ManyStates = 64;

    public static List<MeanStay> Of(Model model)
    {
        var initial = model.Expand(model.States.Select(s => s.Initial), []).Select(value => value.Value).ToList();
        var start = model.States.Select(s => s.Symbol).Zip(initial).Append((Expr.Time, model.Start)).ToDictionary();
        var trace = Trace * initial.Select(Math.Abs).Where(value => value > 0).DefaultIfEmpty(1).Max();
        var balances = StateBalance.Of(model, model.States);
        Expr[] terms = [.. balances.SelectMany(balance => balance.Gains.Concat(balance.Losses)).Distinct()];
        var expanded = terms.Zip(model.Expand(terms.Unmarked(), [])).ToDictionary();
        var local = model.States.Count > ManyStates ? WithSumsFixed([.. expanded.Values.Distinct()], start) : [];
        return [.. model.States.Zip(balances, (state, balance) =>
            {
                var gains = balance.Gains.ConvertAll(term => expanded[term]);
                var losses = balance.Losses.ConvertAll(term => expanded[term]);
                var cohorts = losses.FindAll(loss => IsCohort(loss, gains));
                var delays = cohorts.Find(Op.Lag).Select(lag => lag.B.Value);
                var longest = delays.DefaultIfEmpty(double.PositiveInfinity).Max();
                var others = Expr.Sum(
                    losses.Where(loss => !cohorts.Contains(loss)).Select(loss => local.GetValueOrDefault(loss, loss))
                );
                var rate = RatePerHead(others, state.Symbol, start, trace);
                return new MeanStay(state, rate == 0 ? longest : (1 - Math.Exp(-rate * longest)) / rate);
            })];
    }

    /// <summary>
    /// The terms with their sums over many states, such as a force of infection, replaced by their values at the start.
    /// Each state's losses can then be evaluated without visiting the whole model.
    /// </summary>
    private static Dictionary<Expr, Expr> WithSumsFixed(Expr[] terms, Dictionary<Expr, double> start)
    {
        var steady = terms.Undelayed();
        var nodes = steady.Nodes();
        var (statesIn, sums) = (new Dictionary<Expr, int>(), new Dictionary<Expr, double>());
        foreach (var (node, value) in nodes.Zip(nodes.Evaluate(symbol => start[symbol])))
        {
            var states = node.Op == Op.State ? 1 : node.Operands.Sum(operand => statesIn[operand]);
            statesIn[node] = Math.Min(states, 2 * ManyStates);
            if (node.Op == Op.Add && states > ManyStates)
            {
                (sums[node], statesIn[node]) = (value, 0);
            }
        }

        var local = steady.Rewrite(node => sums.TryGetValue(node, out var value) ? Expr.Constant(value) : null);
        return terms.Zip(local).ToDictionary();
    }

    /// <summary>Whether a loss is an earlier gain, which leaves after a fixed time.</summary>
    private static bool IsCohort(Expr loss, List<Expr> gains)
    {
        if (!loss.Has(Uses.Lag))
        {
            return false;
        }

        Expr[] term = [loss];
        var states = term.Undelayed().Find(Op.State).ToHashSet();
        var isAllPast = !term.Nodes(e => e.Op == Op.Lag).Exists(e => e.Op == Op.State);
        return isAllPast && gains.Exists(gain => states.SetEquals(gain.Find(Op.State)));
    }

    private static double RatePerHead(Expr loss, Expr state, Dictionary<Expr, double> start, double trace)
    {
        var steady = new[] { loss }.Undelayed()[0];
        double LossAt(double value) => steady.Evaluate(symbol => symbol == state ? value : start[symbol]);
        var rate = start[state] > 0 ? LossAt(start[state]) / start[state] : (LossAt(2 * trace) - LossAt(trace)) / trace;
        return rate >= 0 ? rate : double.NaN;
    }
}

using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>
/// Finds series of running totals. Each row repeats the cases of all before it, which a likelihood counts as new
/// evidence.
/// </summary>
internal static class RunningTotals
{
    private const int MinRows = 3;

    /// <summary>Agencies revise their totals, so this share of the rows may fall.</summary>
    private const double MaxFalls = 0.1;

    public static IEnumerable<string> Warnings(Model model, IEnumerable<Series> series) =>
        series
            .Where(one => Rises(one.Values) && IsFittedAsTotal(model, one))
            .DistinctBy(one => one.ArrayName)
            .Select(one =>
                $"'{one.ArrayName}' is fitted as a running total (cumulative counts), but its rows are treated as "
                + "independent. Each repeats the cases of those before it, so the intervals will be too narrow. "
                + "Fit the new cases of each period with total() instead."
            );

    private static bool Rises(double[] values) =>
        values.Length >= MinRows
        && values[^1] > values[0]
        && values.Zip(values.Skip(1)).Count(pair => pair.Second < pair.First) <= MaxFalls * values.Length;

    /// <summary>
    /// A binomial row is a fresh sample of people, as in a survey of antibodies, whatever its probability adds up.
    /// </summary>
    private static bool IsFittedAsTotal(Model model, Series series)
    {
        Expr[] fitted = [series.Fitted];
        var read = fitted.Nodes(IsRead).Where(IsRead).ToList();
        return !series.Family.HasTrials
            && !fitted[0].Has(Uses.Lag)
            && read.Count > 0
            && read.TrueForAll(e => e.Op != Op.Total)
            && AreCounters(model, [.. read]);
    }

    private static bool IsRead(Expr e) => e.Op is Op.State or Op.Total or Op.Cumulative;

    /// <summary>Whether every state among some nodes is one that others feed and that nothing leaves.</summary>
    private static bool AreCounters(Model model, HashSet<Expr> read)
    {
        List<StateVariable> states = [.. model.States.Where(state => read.Contains(state.Symbol))];
        return StateBalance.Of(model, states).TrueForAll(balance => balance.Losses.Count == 0)
            && !model
                .Pulses.Concat(model.Shifts)
                .Any(pulse => pulse.From is { } from && read.Contains(Expr.State(from)))
            && states.TrueForAll(state => state.Rate.Find(Op.State).Any(other => other != state.Symbol));
    }
}

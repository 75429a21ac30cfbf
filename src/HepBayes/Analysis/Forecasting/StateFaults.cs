using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Forecasting;

/// <summary>
/// Warnings about states that go negative or underflow in a forecast. Watching costs a large model as much as the
/// forecast, so there the forecast's own solve screens the draws, and only the suspect ones are watched.
/// </summary>
internal static class StateFaults
{
    /// <summary>Enough to see, nearly always, a fault in 1% of the draws.</summary>
    private const int DrawsWatched = 400;
    private const int SuspectsWatched = 32;
    private const double NearlyGone = 1e-100;

    /// <summary>One value a time, which is negative if any state is negative or has all but vanished.</summary>
    public static Readout Screen(StudyDefinition study, double end)
    {
        static Expr Least(Expr[] all) =>
            all.Length == 1 ? all[0] : Expr.Min(Least(all[..(all.Length / 2)]), Least(all[(all.Length / 2)..]));
        var least = Least([.. study.Model.States.Select(s => s.Symbol - Expr.If(s.Initial > 0, NearlyGone, 0))]);
        return new([least], TimeGrid.Of(study, end, null, 100));
    }

    /// <param name="screened">
    /// At each time, every draw's <see cref="Screen"/>. Null to watch an even sample of the draws instead.
    /// </param>
    public static List<string> Find(
        StudyDefinition study,
        Scenario? scenario,
        ParameterSets draws,
        double end,
        double[][]? screened = null
    )
    {
        var suspects = screened is null ? draws : draws.Where(draw => Array.Exists(screened, at => !(at[draw] >= 0)));
        var some = suspects.Thinned(screened is null ? DrawsWatched : SuspectsWatched);
        string Extent(int solutions) =>
            (scenario is null ? "" : $"under {scenario.Name} ")
            + (
                screened is null
                    ? $"in {solutions} of {some.Count} draws checked"
                    : $"in about {(long)solutions * suspects.Count / some.Count} of {draws.Count} draws"
            );
        return some.Count == 0
            ? []
            : new StateWatch(study.Model, some.Parameters, end, scenario)
                .Find(some.Values, some.Count)
                .ConvertAll(fault => fault.Describe(study, Extent(fault.Solutions)));
    }
}

using HepBayes.Analysis.Thresholds;
using HepBayes.Analysis.Trust;
using HepBayes.Language;
using HepBayes.Reporting.Charts;
using HepBayes.Runs;
using HepBayes.Statistics;
using HepBayes.Symbolic;

namespace HepBayes.Reporting.Views;

/// <summary>The figures of a run's draws.</summary>
internal static class PosteriorFigures
{
    private const int MaxPanels = 12,
        MaxPairs = 8;

    public static string TraceName(string quantity) => "trace-" + quantity;

    public static string HistogramName(string quantity) => "histogram-" + quantity;

    /// <summary>
    /// The quantities that have a trace and a histogram: a fixed or undefined one has nothing to show. Of an array that
    /// is drawn whole, only the cell that mixes worst has them.
    /// </summary>
    public static IEnumerable<QuantitySummary> Drawn(FinishedRun run) =>
        run
            .Summaries.Where(s => !s.IsFixed && s.Undefined < run.Draws.Count)
            .Except(CellFigures.Arrays(run).SelectMany(cells => cells.OrderBy(s => s.Ess).Skip(1)));

    public static IEnumerable<(string Name, Figure Figure)> PerQuantity(FinishedRun run) =>
        Drawn(run)
            .SelectMany(s =>
                new[]
                {
                    (
                        TraceName(s.Name),
                        new Figure(new TraceChart(s.Name, run.Draws.ByChain(s.Name)) { Log = SpansDecades(run, s) })
                    ),
                    (HistogramName(s.Name), new Figure(Histogram(run, s))),
                }
            );

    public static HistogramChart Histogram(FinishedRun run, QuantitySummary s)
    {
        var isR0 = run.Study.Model.HasR0 && s.Name == run.Study.Model.R0Name;
        List<Mark> marks = [];
        if (run.Reproduction?.Has(s.Name) == true)
        {
            marks.AddRange(
                run.Outcome.LeastSquares.Where(e => e.Key == s.Name).Select(e => new Mark("Least squares", e.Value))
            );
            marks.AddRange(
                run.Study.Published.Where(p => p.Name == s.Name)
                    .Select(p => new Mark("Published", p.Value, p.Lower ?? double.NaN, p.Upper ?? double.NaN))
            );
        }

        return new(s.Name, run.Draws[s.Name])
        {
            Curve = run.Study.Priors.FirstOrDefault(prior => prior.Name == s.Name && prior.IsFixedForm) is { } prior
                ? PriorCurve(prior, run.Study)
                : null,
            Marks = marks,
            References = isR0 ? [new($"{s.Name} = 1", 1)] : [],
            Log = SpansDecades(run, s),
        };
    }

    public static Chart Components(ReproductionNumbers numbers) =>
        new BoxChart(
            new("New infections per infection"),
            [.. numbers.Components.Prepend(numbers.R0).Select(number => new NamedValues(number.Name, number.Draws))]
        )
        {
            References = [new("Threshold", 1)],
        };

    public static Chart Ranks(FinishedRun run) =>
        new GridChart([.. Slowest(run).Select(name => new RankChart(name, run.Draws.ByChain(name)))]);

    public static Chart Autocorrelations(FinishedRun run) =>
        new GridChart([.. Slowest(run).Select(name => new AutocorrelationChart(name, run.Draws.ByChain(name)))]);

    /// <summary>R0 and the unknowns; of many, those most correlated with another, which is where ridges are.</summary>
    public static Chart Pairs(FinishedRun run)
    {
        var unknowns = run.Study.Priors.Select(p => p.Name).Where(name => run.SummaryOf(name)!.Varies).ToList();
        List<string> r0 = [.. run.Varying.Select(s => s.Name).Where(name => name == run.Reproduction?.R0.Name)];
        var closest = Ridge.MostCorrelated(run.Draws, [.. unknowns, .. r0]).Except(r0).Take(MaxPairs - r0.Count);
        var shown = unknowns.Intersect(closest).Concat(r0);
        return new PairsChart([.. shown.Select(name => new NamedValues(name, run.Draws[name]))]);
    }

    private static IEnumerable<string> Slowest(FinishedRun run) =>
        run.Varying.Intersect(run.Varying.OrderBy(s => s.Ess).Take(MaxPanels)).Select(s => s.Name);

    public static bool SpansDecades(FinishedRun run, QuantitySummary s) =>
        run.Study.Priors.Any(prior => prior.Name == s.Name && prior.Family.Kind == FamilyKind.LogUniform)
            ? s.Q97_5 > 5 * s.Q2_5
            : s.Q2_5 > 0 && s.Q97_5 > 100 * s.Median;

    private static DensityCurve PriorCurve(Prior prior, StudyDefinition study)
    {
        var (density, isCut) = (
            Expr.Exp(prior.LogDensity),
            study.Requirements.Select(r => r.Condition).Find(Op.Parameter).Contains(prior.Parameter.Symbol)
        );
        return new(isCut ? "Prior, before require lines" : "Prior", x => density.Evaluate(_ => x));
    }
}

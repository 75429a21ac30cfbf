using HepBayes.Analysis.Comparison;
using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Reporting.Views;
using HepBayes.Runs;
using HepBayes.Workbench.Files;

namespace HepBayes.Workbench.Runs;

internal sealed record ComparisonOrder(string[] Runs);

/// <param name="Path">A run, or a study without data, which is forecast from its priors.</param>
/// <param name="Until">Empty for the last target's time.</param>
internal sealed record ForecastOrder(string Path, bool IsRun, string Until);

/// <summary>What <c>compare</c> and <c>forecast</c> find with their default options. Nothing is saved.</summary>
internal static class Analyses
{
    public static object Compare(FinishedRun[] runs, CancellationToken cancellation)
    {
        var settings = new LeastSquaresSettings { Cancellation = cancellation };
        var findings = runs switch
        {
            [] => throw new InputException(ErrorCode.NotARun, null, "No run is chosen.", "Choose one or more."),
            [var run] => ComparisonView.Of(
                run.Study.Name,
                EstimateComparison.Of(
                    run.Study,
                    run.Summaries,
                    Criterion.Counts,
                    settings with
                    {
                        Posterior = run.Draws,
                    }
                )
            ),
            _ => RankingView.Of(
                ModelRanking.Of(
                    [.. runs.Select(run => new Candidate(run.Folder.Path, run.Study, run.Draws))],
                    Criterion.Counts,
                    settings
                )
            ),
        };
        return new
        {
            Findings = ShownFindings.Of(findings, cancellation),
            Warnings = runs.SelectMany(Doubts),
            Command = Shell.Line([
                "hepbayes",
                "compare",
                .. runs.Select(run => FolderPaths.AsArgument(run.Folder.Path)),
            ]),
        };
    }

    public static object Forecast(ForecastOrder order, OpenRuns runs, CancellationToken cancellation)
    {
        var run = order.IsRun ? runs.Open(order.Path) : null;
        var study = run?.Study ?? StudyLoader.Load(FolderPaths.OpenStudy(order.Path));
        var hasEnd = order.Until.Length > 0;
        var end = hasEnd
            ? study.TimeOf(new(order.Until, Setting.End.Place))
            : ForecastSettings.DefaultEnd(study.Targets);
        var settings = new ForecastSettings(end) { Cancellation = cancellation };
        var count = ForecastSettings.DefaultDraws(study.Model);
        var sets = run is null
            ? ParameterSets.FromPriors(study, count, settings.Seed)
            : ParameterSets.Of(study, run.Draws.Thinned(count));
        string[] until = hasEnd ? ["--to", order.Until] : [];
        return new
        {
            Findings = ShownFindings.Of(ForecastView.Of(Forecaster.Run(study, sets, settings)), cancellation),
            Warnings = run is null ? [] : Doubts(run),
            Command = Shell.Line(["hepbayes", "forecast", FolderPaths.AsArgument(order.Path), .. until]),
        };
    }

    private static IEnumerable<string> Doubts(FinishedRun run) =>
        run.Outcome.Converged
            ? run.Doubts
            : run.Doubts.Prepend($"{run.Folder.Path} has not converged, so what follows from its draws may be wrong.");
}

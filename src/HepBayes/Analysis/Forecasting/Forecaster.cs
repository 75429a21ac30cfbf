using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Reproduction;
using HepBayes.Solving;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Forecasting;

/// <summary>
/// Solves every draw under the baseline and then under each scenario, holding one of them in memory at a
/// time.
/// </summary>
internal sealed class Forecaster
{
    private const int DefaultSteps = 100,
        MinDraws = 200;

    /// <summary>Enough to see, nearly always, a fault in 1% of the draws, or in 10% for a large model.</summary>
    private const int DrawsWatched = 400,
        DrawsWatchedIfLarge = 32;

    private readonly StudyDefinition study;
    private readonly ForecastSettings settings;
    private readonly Output[] outputs;
    private readonly int states;
    private readonly double[] times;
    private readonly double[] targetTimes;
    private readonly ForecastRows[] series;

    /// <summary>Each series, then the outputs, then the targets.</summary>
    private readonly Readout[] readouts;

    private Forecaster(StudyDefinition study, ForecastSettings settings)
    {
        (this.study, this.settings) = (study, settings);
        var grid = TimeGrid.Of(study, settings.End, settings.Every, DefaultSteps);
        RefuseWhatCannotBeForecast();
        var totals = Output.StateTotals(study.Model);
        states = totals.Length;
        outputs = [.. totals.Concat(settings.Extra).DistinctBy(output => output.Name)];
        times = [.. grid.Select(row => row.At)];
        targetTimes = TargetForecast.Times(study, settings.End);
        series = [.. study.Series.Select(one => ForecastRows.Of(study, one, settings.End))];
        readouts =
        [
            .. series.Select(one => SeriesDraws.ReadoutOf(one.Series, one.Rows)),
            new([.. outputs.Select(o => o.Value.IsCondition ? Conditions.Indicator(o.Value) : o.Value)], grid),
            TargetForecast.ReadoutOf(study.Targets, targetTimes),
        ];
    }

    public static Forecast Run(StudyDefinition study, Draws draws, ForecastSettings settings) =>
        Run(
            study,
            ParameterSets.Of(study, draws.Thinned(settings.Draws ?? ForecastSettings.DefaultDraws(study.Model))),
            settings
        );

    public static Forecast Run(StudyDefinition study, ParameterSets draws, ForecastSettings settings) =>
        new Forecaster(study, settings).Run(draws);

    /// <summary>Whether a solve costs so much that what needs many of them is done more sparingly.</summary>
    public static bool IsLarge(Model model) => model.States.Count > 32;

    private Forecast Run(ParameterSets all)
    {
        var draws = all.Thinned(Room());
        var workers = settings.Workers;
        Scenario?[] scenarios = [null, .. settings.Scenarios ?? study.Scenarios];
        var plans = new Plan[scenarios.Length];
        settings.Report("Forecasting");
        workers.For(scenarios.Length, i => plans[i] = Prepare(scenarios[i], draws));

        List<Future> futures = [];
        List<HoldOut> holdOuts = [];
        int[] asked = [.. settings.Extra.Select(extra => Array.FindIndex(outputs, one => one.Name == extra.Name))];
        double[][][] baselineCounts = [];
        double[][][]? baselinePaths = null;
        foreach (var (scenario, plan) in scenarios.Zip(plans))
        {
            settings.Report("Forecasting", (double)futures.Count / scenarios.Length);
            var ensemble = new Ensemble(plan.Simulator, plan.Readouts, draws.Values, draws.Count, workers);
            SeriesDraws[] counts =
            [
                .. series.Select((one, i) => SeriesDraws.Of(one.Series, ensemble, i, settings.Seed, workers)),
            ];
            if (scenario is null)
            {
                ensemble.RequireSolved(plan.Simulator, draws.Values);
                baselineCounts = Array.ConvertAll(counts, one => one.Fitted);
                holdOuts.AddRange(
                    counts.Select((one, i) => Score(i, one, ensemble)).Where(holdOut => holdOut.Rows.Count > 0)
                );
            }

            double[][][] paths = [.. outputs.Select((_, i) => ensemble.Of(series.Length, i))];
            var spreads = Array.ConvertAll(paths, path => Percentiles.OfEach(path, workers));
            ExpressionForecast Expression(int output, int i) =>
                ExpressionForecast.Of(settings.Extra[i], spreads[output], paths[output], baselinePaths?[i], workers);
            SeriesForecast Series(ForecastRows rows, int i) =>
                SeriesForecast.Of(rows, counts[i], scenario, baselineCounts[i], settings);
            TargetForecast Target(Target target, int i) =>
                TargetForecast.Of(target, targetTimes, ensemble.Of(series.Length + 1, i));
            futures.Add(
                new(
                    Scenarios.NameOf(study, scenario),
                    scenario,
                    spreads,
                    [.. series.Select(Series)],
                    plan.Reproduction is null ? null : Reproduction(plan.Reproduction, scenario, draws, paths),
                    ensemble.Failures,
                    plan.Faults
                )
                {
                    Expressions = [.. asked.Select(Expression)],
                    Targets = [.. study.Targets.Select(Target)],
                }
            );
            baselinePaths ??= Array.ConvertAll(asked, output => paths[output]);
        }

        return new(study, settings, draws.Count, draws.Count < all.Count, times, outputs, futures, holdOuts)
        {
            States = states,
            TargetTimes = targetTimes,
        };
    }

    /// <summary>The baseline also reads the log-likelihood of each series' held-out rows.</summary>
    private Plan Prepare(Scenario? scenario, ParameterSets draws)
    {
        var scores = series.Select(one => new Readout(
            [one.Series.LogLikelihood],
            [.. one.HeldOut.Select(i => one.Rows[i])],
            one.Series.Table.Columns
        ));
        Readout[] wanted = scenario is null ? [.. readouts, .. scores] : readouts;
        var simulator = new Simulator(
            study.Model,
            draws.Parameters,
            [.. wanted.Where(readout => readout.Size > 0)],
            new() { Scenario = scenario }
        );
        var reproduction = study.Model.HasR0 ? new NextGeneration(study.Model, draws.Parameters, scenario) : null;
        return new(wanted, simulator, reproduction, Faults(scenario, draws));
    }

    /// <summary>
    /// The effective number needs every state. Where the outputs are sums of them, or there are many, some draws are
    /// solved again.
    /// </summary>
    private ReproductionForecast Reproduction(
        NextGeneration plan,
        Scenario? scenario,
        ParameterSets draws,
        double[][][] paths
    )
    {
        var (model, workers) = (study.Model, settings.Workers);
        if (states == model.States.Count && !IsLarge(model))
        {
            int[] every = [.. Enumerable.Range(0, times.Length)];
            return ReproductionForecast.Of(plan, scenario, draws, times, every, paths[..states], workers);
        }

        var some = draws.Thinned(Math.Max(MinDraws, 48_000 / model.States.Count));
        int[] followed = [.. Thinning.Evenly(times.Length - 1, IsLarge(model) ? 20 : DefaultSteps), times.Length - 1];
        var readout = Readout.At([.. model.States.Select(state => state.Symbol)], followed.Select(i => times[i]));
        var simulator = new Simulator(model, some.Parameters, [readout], new() { Scenario = scenario });
        var solved = new Ensemble(simulator, [readout], some.Values, some.Count, workers);
        double[][][] cells = [.. model.States.Select((_, i) => solved.Of(0, i))];
        return ReproductionForecast.Of(plan, scenario, some, times, followed, cells, workers);
    }

    private List<string> Faults(Scenario? scenario, ParameterSets draws)
    {
        var some = draws.Thinned(IsLarge(study.Model) ? DrawsWatchedIfLarge : DrawsWatched);
        var under = scenario is null ? "" : $"under {scenario.Name} ";
        var end = targetTimes.Length > 0 ? targetTimes[^1] : settings.End;
        return new StateWatch(study.Model, some.Parameters, end, scenario)
            .Find(some.Values, some.Count)
            .ConvertAll(fault => fault.Describe(study, $"{under}in {fault.Solutions} of {some.Count} draws checked"));
    }

    private HoldOut Score(int index, SeriesDraws draws, Ensemble ensemble)
    {
        var (rows, logLikelihoods) = (series[index], ensemble.Of(readouts.Length + index, 0));
        return new(
            rows.Series,
            [
                .. rows.HeldOut.Select(
                    (row, i) =>
                        ScoredRow.Of(rows.Rows[row], rows.Observed[row], draws.Simulated[row], logLikelihoods[i])
                ),
            ]
        );
    }

    /// <summary>
    /// How many draws fit in memory. A period also holds an observation, running totals and the baseline's value.
    /// </summary>
    private int Room()
    {
        var perDraw =
            readouts.Sum(readout => (long)readout.Size)
            + ((1L + settings.Extra.Count) * times.Length)
            + (4L * series.Sum(one => one.Rows.Count));
        return Ensemble.MaxValues / perDraw is >= MinDraws and var room
            ? (int)room
            : throw new InputException(
                ErrorCode.TooMuchOutput,
                Setting.End.Place,
                $"Each draw of this forecast has {perDraw} numbers, "
                    + $"and the limit is {Ensemble.MaxValues / MinDraws}.",
                $"Give a longer step with {Setting.Every}, or an earlier {Setting.End}."
            );
    }

    private void RefuseWhatCannotBeForecast()
    {
        if (study.Model.States.Count + study.Series.Count + settings.Extra.Count + study.Targets.Count == 0)
        {
            throw new InputException(
                ErrorCode.NothingToAnalyse,
                study.Model.Place,
                "The study has no states and observes nothing.",
                $"Give an expression with {Setting.Expressions}."
            );
        }

        if (settings.Before != 0 && study.Series.Count != 1)
        {
            throw new InputException(
                ErrorCode.BadSetting,
                Setting.CasesBefore.Place,
                $"{Setting.CasesBefore} is one count, but the study observes {study.Series.Count} series.",
                $"Leave it out, or add the count in an expression such as {Setting.Expressions} \"1000 + "
                    + "cumulative(infection)\"."
            );
        }
    }

    private sealed record Plan(
        Readout[] Readouts,
        Simulator Simulator,
        NextGeneration? Reproduction,
        IReadOnlyList<string> Faults
    );
}

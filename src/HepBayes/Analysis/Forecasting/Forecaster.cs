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

    /// <summary>States times draws, where the reproduction numbers are found for only some draws.</summary>
    private const int StatesFollowed = 48_000;

    private readonly StudyDefinition study;
    private readonly ForecastSettings settings;
    private readonly Output[] outputs;
    private readonly int states;
    private readonly double[] times;
    private readonly double[] targetTimes;
    private readonly ForecastRows[] series;

    /// <summary>Each series, then the outputs, the targets, and a large model's screen for faults.</summary>
    private readonly Readout[] readouts;

    /// <summary>The positions of the times at which the effective reproduction number is found.</summary>
    private readonly int[] followed;

    /// <summary>The states at those times. It is empty if the outputs have them, or there is no R0.</summary>
    private readonly Readout everyState;

    private Forecaster(StudyDefinition study, ForecastSettings settings)
    {
        (this.study, this.settings) = (study, settings);
        var grid = TimeGrid.Of(study, settings.End, settings.Every, DefaultSteps);
        RefuseWhatCannotBeForecast();
        var model = study.Model;
        var totals = Output.StateTotals(model);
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
            IsLarge(model) ? StateFaults.Screen(study, LastTime) : new([], []),
        ];

        var isSparing = model.HasR0 && (states < model.States.Count || IsLarge(model));
        var steps =
            !isSparing ? times.Length
            : IsLarge(model) ? 20
            : DefaultSteps;
        followed = [.. Thinning.Evenly(times.Length - 1, steps), times.Length - 1];
        everyState = Readout.At(
            [.. model.States.Select(s => s.Symbol)],
            isSparing ? followed.Select(i => times[i]) : []
        );
    }

    private double LastTime => targetTimes.Length > 0 ? targetTimes[^1] : settings.End;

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
                    plan.Reproduction is null ? null : Reproduction(plan, scenario, draws, paths),
                    ensemble.Failures,
                    plan.Faults ?? StateFaults.Find(study, scenario, draws, LastTime, ensemble.Of(series.Length + 2, 0))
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
        var model = study.Model;
        var scores = series.Select(one => new Readout(
            [one.Series.LogLikelihood],
            [.. one.HeldOut.Select(i => one.Rows[i])],
            one.Series.Table.Columns
        ));
        Readout[] wanted = scenario is null ? [.. readouts, .. scores] : readouts;
        var simulator = new Simulator(
            model,
            draws.Parameters,
            [.. wanted.Append(everyState).Where(readout => readout.Size > 0)],
            new() { Scenario = scenario }
        );
        return new(
            wanted,
            simulator,
            model.HasR0 ? new(model, draws.Parameters, scenario) : null,
            IsLarge(model) ? null : StateFaults.Find(study, scenario, draws, LastTime)
        );
    }

    /// <summary>
    /// The effective number needs every state. Where the outputs are sums of them, or there are many, some draws are
    /// solved again.
    /// </summary>
    private ReproductionForecast Reproduction(Plan plan, Scenario? scenario, ParameterSets draws, double[][][] paths)
    {
        var (model, workers) = (study.Model, settings.Workers);
        if (everyState.Size == 0)
        {
            return ReproductionForecast.Of(
                plan.Reproduction!,
                scenario,
                draws,
                times,
                followed,
                paths[..states],
                workers
            );
        }

        var some = draws.Thinned(Math.Max(MinDraws, StatesFollowed / model.States.Count));
        var solved = new Ensemble(plan.Simulator, [.. plan.Readouts, everyState], some.Values, some.Count, workers);
        double[][][] cells = [.. model.States.Select((_, i) => solved.Of(plan.Readouts.Length, i))];
        return ReproductionForecast.Of(plan.Reproduction!, scenario, some, times, followed, cells, workers);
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

    /// <param name="Faults">Null if they are looked for only after solving.</param>
    private sealed record Plan(
        Readout[] Readouts,
        Simulator Simulator,
        NextGeneration? Reproduction,
        IReadOnlyList<string>? Faults
    );
}

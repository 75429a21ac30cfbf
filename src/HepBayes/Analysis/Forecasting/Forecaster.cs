using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Reproduction;
using HepBayes.Solving;

namespace HepBayes.Analysis.Forecasting;

/// <summary>
/// Solves every posterior draw under the baseline and then under each scenario, holding one of them in memory at a
/// time.
/// </summary>
internal sealed class Forecaster
{
    private const int DefaultSteps = 100,
        MinDraws = 200;

    /// <summary>Enough to see, nearly always, a fault in 1% of the draws.</summary>
    private const int DrawsWatched = 400;

    private readonly StudyDefinition study;
    private readonly ForecastSettings settings;
    private readonly Output[] outputs;
    private readonly double[] times;
    private readonly ForecastRows[] series;

    /// <summary>Each series, and then the outputs.</summary>
    private readonly Readout[] readouts;

    private Forecaster(StudyDefinition study, ForecastSettings settings)
    {
        (this.study, this.settings) = (study, settings);
        var grid = TimeGrid.Of(study, settings.End, settings.Every, DefaultSteps);
        RefuseWhatCannotBeForecast();
        outputs = [.. Output.States(study.Model).Concat(settings.Extra).DistinctBy(output => output.Name)];
        times = [.. grid.Select(row => row.At)];
        series = [.. study.Series.Select(one => ForecastRows.Of(study, one, settings.End))];
        readouts =
        [
            .. series.Select(one => SeriesDraws.ReadoutOf(one.Series, one.Rows)),
            new([.. outputs.Select(o => o.Value)], grid),
        ];
    }

    public static Forecast Run(StudyDefinition study, Draws draws, ForecastSettings settings) =>
        new Forecaster(study, settings).Run(draws);

    private Forecast Run(Draws all)
    {
        var room = Room();
        var draws = all.Thinned(Math.Min(room, settings.Draws));
        var inputs = draws.Inputs(study.Unknowns);
        Scenario?[] scenarios = [null, .. settings.Scenarios ?? study.Scenarios];
        var plans = new (Readout[] Readouts, Simulator Simulator, NextGeneration? Reproduction)[scenarios.Length];
        settings.Workers.For(scenarios.Length, i => plans[i] = Compile(scenarios[i]));

        List<Future> futures = [];
        List<HoldOut> holdOuts = [];
        double[][][] baseline = [];
        foreach (var (scenario, plan) in scenarios.Zip(plans))
        {
            settings.Report("Forecasting", (double)futures.Count / scenarios.Length);
            var ensemble = new Ensemble(plan.Simulator, plan.Readouts, inputs, draws.Count, settings.Workers);
            SeriesDraws[] counts =
            [
                .. series.Select((one, i) => SeriesDraws.Of(one.Series, ensemble, i, settings.Seed, settings.Workers)),
            ];
            if (scenario is null)
            {
                ensemble.RequireSolved(plan.Simulator, inputs);
                baseline = Array.ConvertAll(counts, one => one.Fitted);
                holdOuts.AddRange(
                    counts.Select((one, i) => Score(i, one, ensemble)).Where(holdOut => holdOut.Rows.Count > 0)
                );
            }

            double[][][] paths = [.. outputs.Select((_, i) => ensemble.Of(series.Length, i))];
            futures.Add(
                new(
                    scenario?.Name ?? Scenarios.BaselineName(study),
                    scenario,
                    Array.ConvertAll(paths, path => Percentiles.OfEach(path, settings.Workers)),
                    [.. series.Select((one, i) => SeriesForecast.Of(one, counts[i], scenario, baseline[i], settings))],
                    plan.Reproduction is null
                        ? null
                        : ReproductionForecast.Of(
                            plan.Reproduction,
                            scenario,
                            inputs,
                            times,
                            paths[..study.Model.States.Count],
                            settings.Workers
                        ),
                    ensemble.Failures,
                    Faults(scenario, draws)
                )
            );
        }

        return new(
            study,
            settings,
            draws.Count,
            room < Math.Min(settings.Draws, all.Count),
            times,
            outputs,
            futures,
            holdOuts
        );
    }

    /// <summary>The baseline also reads the log-likelihood of each series' held-out rows.</summary>
    private (Readout[] Readouts, Simulator Simulator, NextGeneration? Reproduction) Compile(Scenario? scenario)
    {
        var scores = series.Select(one => new Readout(
            [one.Series.LogLikelihood],
            [.. one.HeldOut.Select(i => one.Rows[i])],
            one.Series.Table.Columns
        ));
        Readout[] wanted = scenario is null ? [.. readouts, .. scores] : readouts;
        var simulator = new Simulator(
            study.Model,
            study.Unknowns,
            [.. wanted.Where(readout => readout.Size > 0)],
            new() { Scenario = scenario }
        );
        return (wanted, simulator, study.Model.HasR0 ? new(study.Model, study.Unknowns, scenario) : null);
    }

    private List<string> Faults(Scenario? scenario, Draws draws)
    {
        var some = draws.Thinned(DrawsWatched);
        var under = scenario is null ? "" : $"under {scenario.Name} ";
        return new StateWatch(study.Model, study.Unknowns, settings.End, scenario)
            .Find(some.Inputs(study.Unknowns), some.Count)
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
            readouts.Sum(readout => (long)readout.Size) + times.Length + (4L * series.Sum(one => one.Rows.Count));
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
        if (study.Model.States.Count + study.Series.Count + settings.Extra.Count == 0)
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
}

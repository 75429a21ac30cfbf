using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics;

namespace HepBayes.Analysis.Decisions;

/// <summary>The value that just meets a target under one scenario, or under none.</summary>
/// <param name="Value">Over all the draws. A figure is infinite where it lies outside the range.</param>
/// <param name="Never">The share of draws in which no value in the range meets the target.</param>
/// <param name="Always">The share in which every value does.</param>
/// <param name="MoreHelps">The share in which higher values meet it, and lower ones do not.</param>
/// <param name="Chances">The probability of meeting it at each of <see cref="Effort.Values"/>.</param>
/// <param name="Several">The draws in which several values just meet it. The lowest is taken.</param>
/// <param name="Failures">The draws that could not be solved, and are left out.</param>
internal sealed record ScenarioEffort(
    string Name,
    Percentiles Value,
    double Never,
    double Always,
    double MoreHelps,
    double[] Chances,
    int Several,
    int Failures
);

/// <summary>What it takes to meet a target, draw by draw.</summary>
/// <param name="Values">Evenly spaced over the lever's range.</param>
/// <param name="Scenarios">The baseline, then the scenarios that the lever does not wholly overrule.</param>
internal sealed record Effort(
    StudyDefinition Study,
    Lever Lever,
    int Draws,
    double[] Values,
    IReadOnlyList<ScenarioEffort> Scenarios
)
{
    /// <summary>A draw takes about 15 solves, so a large model uses no more than this many.</summary>
    private const int DrawsIfLarge = 400;

    public static Effort Of(
        StudyDefinition study,
        ParameterSets all,
        IReadOnlyList<Scenario> scenarios,
        Lever lever,
        AnalysisSettings settings
    )
    {
        var draws = Forecaster.IsLarge(study.Model) ? all.Thinned(DrawsIfLarge) : all;
        var values = EffortSearch.Spaced(lever, 200);
        Scenario?[] distinct = [null, .. scenarios.Where(scenario => !lever.Overrules(scenario))];
        var results = settings.Each($"Solving for {lever.Name}", distinct, scenario =>
            Summarise(
                Forecasting.Scenarios.NameOf(study, scenario),
                EffortSearch.Run(study.Model, draws, scenario, lever, settings.Workers),
                values
            )
        );
        return new(study, lever, draws.Count, values, results);
    }

    private static ScenarioEffort Summarise(string name, Crossing[] all, double[] values)
    {
        var solved = Array.FindAll(all, crossing => !double.IsNaN(crossing.Value));
        double Share(Func<Crossing, bool> holds) => (double)solved.Count(holds) / solved.Length;
        return solved.Length > 0
            ? new(
                name,
                Percentiles.OfCensored(Array.ConvertAll(solved, crossing => crossing.Value)),
                Share(crossing => crossing.IsNeverMet),
                Share(crossing => crossing.IsAlwaysMet),
                Share(crossing => crossing.MoreHelps),
                Array.ConvertAll(values, value => Share(crossing => crossing.IsMetAt(value))),
                solved.Count(crossing => crossing.IsOneOfSeveral),
                all.Length - solved.Length
            )
            : throw new InputException(
                ErrorCode.TooFewSamples,
                Setting.Solve.Place,
                $"Under {name}, the target cannot be judged over this range in any draw.",
                "Narrow the range to values at which the equations can be solved."
            );
    }
}

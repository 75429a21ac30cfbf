using HepBayes.Analysis.Decisions;
using HepBayes.Analysis.Forecasting;
using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Sensitivity;

/// <summary>One number for each sample, on which a decision rests.</summary>
/// <param name="Sources">The expressions that it is worked out from.</param>
internal sealed record Outcome(string Name, double[] Values, IReadOnlyList<Expr> Sources)
{
    public string? Warning { get; init; }

    /// <summary>Those that the settings ask for, under their scenario.</summary>
    public static IEnumerable<Outcome> All(StudyDefinition study, ParameterSets samples, SensitivitySettings settings)
    {
        var (scenario, workers) = (settings.Scenario, settings.Workers);
        if (settings.Lever is { } lever)
        {
            yield return Needed(lever, EffortSearch.Run(study.Model, samples, scenario, lever, workers));
        }
        else if (settings.Target is { } target)
        {
            var solved = samples.Solve(study.Model, scenario, TargetForecast.ReadoutOf([target], [target.By]), workers);
            yield return new($"margin of {target.Name}", solved.Of(0, 0)[0], [target.Condition]);
        }

        if (settings.Valuation is { } valuation)
        {
            var extra = valuation
                .Solve(study, samples, scenario, workers)
                .Less(valuation.Solve(study, samples, null, workers));
            var (cost, effect) = (valuation.Cost.Value, valuation.Effect.Value);
            yield return new("incremental cost", extra.Cost, [cost]);
            yield return new("incremental effect", extra.Effect, [effect]);
            if (valuation.Willingness is { } willingness)
            {
                yield return new("net benefit", extra.NetBenefit(willingness), [cost, effect]);
            }

            // Where some samples gain and others lose, the ratio passes through infinity and its ranks mean nothing.
            if (!Array.Exists(extra.Effect, gain => gain <= 0))
            {
                yield return new("ICER", [.. extra.Cost.Zip(extra.Effect, (a, b) => a / b)], [cost, effect]);
            }
        }
    }

    private static Outcome Needed(Lever lever, Crossing[] crossings)
    {
        var name = $"{lever.Name} needed";
        var outside = crossings.Count(crossing => double.IsInfinity(crossing.Value));
        var values = Array.ConvertAll(crossings, crossing => Math.Clamp(crossing.Value, lever.Low, lever.High));
        return new(name, values, [lever.Target.Condition])
        {
            Warning =
                outside == 0
                    ? null
                    : $"In {outside} samples the {name} lies outside the range, and counts as the nearer end of it.",
        };
    }
}

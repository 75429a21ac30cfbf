using System.Runtime.CompilerServices;
using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics;

namespace HepBayes.Analysis.Decisions;

/// <summary>Some draws with their mean, on which decisions rest, and their spread.</summary>
internal sealed record Amount(double[] Draws)
{
    public double Mean { get; } = Draws.Average();

    public Percentiles Spread { get; } = Percentiles.Of(Draws);
}

/// <summary>
/// The baseline or a scenario, as something to choose. Increments are over the baseline, draw by draw.
/// </summary>
/// <param name="Acceptability">
/// At each willingness to pay, the share of draws in which it has the highest net benefit.
/// </param>
internal sealed record Choice(
    string Name,
    Amount Cost,
    Amount Effect,
    Amount ExtraCost,
    Amount ExtraEffect,
    FrontierPlace Place,
    double[] Acceptability
)
{
    /// <summary>Over the baseline, at the valuation's willingness to pay if it has one.</summary>
    public Amount? NetBenefit { get; init; }

    /// <summary>The acceptability there.</summary>
    public double ChanceBest { get; init; } = double.NaN;
}

/// <summary>
/// Scenarios compared by their costs and effects. An ICER is a ratio of means, never a mean of ratios.
/// </summary>
/// <param name="Choices">The baseline, then the scenarios.</param>
/// <param name="Willingness">The values of a unit of effect at which acceptability is given.</param>
internal sealed record CostEffectiveness(
    StudyDefinition Study,
    Valuation Valuation,
    IReadOnlyList<Choice> Choices,
    double[] Willingness,
    IReadOnlyList<string> Warnings
)
{
    private const int WillingnessSteps = 200;

    public int Draws => Choices[0].Cost.Draws.Length;

    /// <summary>The choices that are not dominated, from the cheapest.</summary>
    public IEnumerable<Choice> Efficient =>
        Choices.Where(choice => choice.Place.Dominance == Dominance.None).OrderBy(choice => choice.ExtraCost.Mean);

    public static CostEffectiveness Of(
        StudyDefinition study,
        ParameterSets draws,
        IReadOnlyList<Scenario> scenarios,
        Valuation valuation,
        AnalysisSettings settings
    )
    {
        Scenario?[] all = [null, .. scenarios];
        var totals = Paired(
            settings.Each("Summing costs and effects", all, one => valuation.Solve(study, draws, one, settings.Workers))
        );
        var extra = Array.ConvertAll(totals, one => one.Less(totals[0]));
        var means = Array.ConvertAll(extra, one => (Cost: one.Cost.Average(), Effect: one.Effect.Average()));
        var places = Frontier.Of(means);
        var willingness = Range(valuation.Willingness ?? Scale(means, places));
        var shares = new double[willingness.Length][];
        settings.Workers.For(shares.Length, i => shares[i] = SharesBest(extra, willingness[i]));
        var atGiven = valuation.Willingness is { } given ? SharesBest(extra, given) : null;
        Choice ChoiceOf(Scenario? scenario, int i) =>
            new(
                Scenarios.NameOf(study, scenario),
                new(totals[i].Cost),
                new(totals[i].Effect),
                new(extra[i].Cost),
                new(extra[i].Effect),
                places[i],
                Array.ConvertAll(shares, share => share[i])
            )
            {
                NetBenefit = valuation.Willingness is { } price ? new(extra[i].NetBenefit(price)) : null,
                ChanceBest = atGiven?[i] ?? double.NaN,
            };
        Choice[] choices = [.. all.Select(ChoiceOf)];
        return new(
            study,
            valuation,
            choices,
            willingness,
            [.. Doubts(study, valuation, scenarios, choices, draws.Count)]
        );
    }

    /// <summary>Keeps the draws that have both totals under every scenario.</summary>
    private static Totals[] Paired(Totals[] totals)
    {
        var kept = Enumerable
            .Range(0, totals[0].Cost.Length)
            .Where(draw => Array.TrueForAll(totals, one => double.IsFinite(one.Cost[draw] + one.Effect[draw])))
            .ToArray();
        double[] Kept(double[] values) => Array.ConvertAll(kept, draw => values[draw]);
        return kept.Length > 0
            ? Array.ConvertAll(totals, one => new Totals(Kept(one.Cost), Kept(one.Effect)))
            : throw new InputException(
                ErrorCode.TooFewSamples,
                Setting.Cost.Place,
                "No draw has a finite cost and effect under every scenario.",
                "Look for a division by zero or the logarithm of a negative number."
            );
    }

    /// <summary>The largest ICER. With a single choice on the frontier, the largest ratio of increments.</summary>
    private static double Scale((double Cost, double Effect)[] means, FrontierPlace[] places)
    {
        static double Largest(IEnumerable<double> ratios) => ratios.Where(double.IsFinite).Append(0).Max();
        var (icer, ratio) = (
            Largest(places.Select(place => place.Icer)),
            Largest(means.Select(mean => Math.Abs(mean.Cost / mean.Effect)))
        );
        return icer > 0 ? icer : ratio;
    }

    /// <summary>Round values from 0 to at least twice a typical one.</summary>
    private static double[] Range(double typical)
    {
        var last = typical > 0 ? 2 * typical : 1;
        var step = TimeGrid.RoundStep(last / WillingnessSteps);
        return [.. Enumerable.Range(0, (int)Math.Ceiling(last / step) + 1).Select(i => TimeGrid.After(0, i, step))];
    }

    /// <summary>A tie goes to the earlier choice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] SharesBest(Totals[] choices, double willingness)
    {
        var (wins, draws) = (new int[choices.Length], choices[0].Cost.Length);
        for (var draw = 0; draw < draws; draw++)
        {
            var (best, highest) = (0, double.NegativeInfinity);
            for (var i = 0; i < choices.Length; i++)
            {
                var benefit = (willingness * choices[i].Effect[draw]) - choices[i].Cost[draw];
                (best, highest) = benefit > highest ? (i, benefit) : (best, highest);
            }

            wins[best]++;
        }

        return Array.ConvertAll(wins, count => (double)count / draws);
    }

    private static IEnumerable<string> Doubts(
        StudyDefinition study,
        Valuation valuation,
        IReadOnlyList<Scenario> scenarios,
        Choice[] choices,
        int draws
    )
    {
        foreach (var warning in valuation.Cost.Warnings.Concat(valuation.Effect.Warnings))
        {
            yield return warning;
        }

        if (draws - choices[0].Cost.Draws.Length is > 0 and var failed)
        {
            yield return $"{failed} draws lack a finite cost or effect under some scenario, and are left out of all.";
        }

        static bool IsNoise(Amount extra, Amount total) =>
            extra.Mean != 0 && extra.Draws.Average(Math.Abs) < Difference.Negligible * Math.Abs(total.Mean);
        foreach (var (scenario, choice) in scenarios.Zip(choices.Skip(1)))
        {
            if (IsNoise(choice.ExtraCost, choice.Cost) || IsNoise(choice.ExtraEffect, choice.Effect))
            {
                yield return $"The extra cost or effect of {choice.Name} is so small a share of the total that it may "
                    + "be the solver's error. Count only what the scenario can change, such as health lost to disease.";
            }

            if (scenario.From < valuation.From && valuation.From > study.Model.Start)
            {
                yield return $"{choice.Name} begins before the sums do, so its earlier costs and effects are left out.";
            }
        }
    }
}

using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Reproduction;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Trust;

/// <summary>R0 for each draw from the priors. Where it is NaN, the statistics leave the draw out.</summary>
internal sealed record PriorR0(double[] Draws)
{
    public Percentiles Spread { get; } = Percentiles.Of(Draws);

    public int Undefined => Draws.Count(double.IsNaN);

    public double ChanceAboveOne => Chance.AboveOne(Percentiles.Defined(Draws));

    public bool IsFixed => Spread.Upper - Spread.Lower <= 1e-9 * Spread.Upper;
}

/// <summary>What a study's priors say before any data: about R0, and about the data themselves.</summary>
/// <param name="Warnings">What could not be computed, and why.</param>
internal sealed record PriorCheck(PriorR0? R0, PredictiveChecks? Predictive, IReadOnlyList<string> Warnings)
{
    private const int DrawsUsed = 2000;

    /// <summary>
    /// R0 is found for as many of the draws as make this many states, and for no fewer than a minimum.
    /// </summary>
    private const int StatesForR0 = 1_500_000;

    private const int MinDrawsForR0 = 200;

    /// <param name="predicts">Whether to solve the model for every draw, which takes longer than the rest.</param>
    public static PriorCheck Of(StudyDefinition study, long seed, bool predicts, WorkerPool workers)
    {
        var model = study.Model;
        predicts &= study.Series.Count > 0;
        if (study.Priors.Count == 0 || !(model.HasR0 || predicts || study.Requirements.Count > 0))
        {
            return new(null, null, []);
        }

        List<string> warnings = [];
        var plan = model.HasR0 ? Task.Run(() => new NextGeneration(model, study.Unknowns)) : null;
        if (Attempt("The priors could not be sampled.", () => Draw(study, seed), warnings) is not { } unknowns)
        {
            return new(null, null, warnings);
        }

        var r0 = plan is null
            ? null
            : Attempt(
                $"The prior of {model.R0Name} could not be computed.",
                () => R0Of(plan.GetAwaiter().GetResult(), unknowns, workers),
                warnings
            );
        var predictive = !predicts
            ? null
            : Attempt(
                "The prior predictive could not be computed.",
                () => new Predictor(study).Check(unknowns, seed, workers),
                warnings
            );
        return new(r0, predictive, warnings);
    }

    private static T? Attempt<T>(string failure, Func<T> compute, List<string> warnings)
        where T : class
    {
        try
        {
            return compute();
        }
        catch (InputException error)
        {
            warnings.Add($"{failure} {error.Problems[0].Message} {error.Problems[0].Remedy}");
            return null;
        }
    }

    private static double[][] Draw(StudyDefinition study, long seed) =>
        PriorSample.Draw(study, DrawsUsed, seed) is [{ Length: >= PriorSample.MinDraws }, ..] enough
            ? enough
            : throw new InputException(
                ErrorCode.ImpossiblePrior,
                study.ImpossiblePriorPlace,
                "Hardly any draw from the priors meets the requirements and gives every prior valid arguments.",
                "Check that the require lines agree with each other, "
                    + "and narrow the priors to the region that they allow."
            );

    private static PriorR0 R0Of(NextGeneration plan, double[][] unknowns, WorkerPool workers)
    {
        var inputs = Ensemble.Interleave(unknowns);
        var affordable = Math.Max(MinDrawsForR0, StatesForR0 / plan.Model.States.Count);
        var values = new double[Math.Min(unknowns[0].Length, affordable)];
        workers.ForBatches(values.Length, plan.CreateCalculator, (calculator, first, count) =>
        {
            for (var i = first; i < first + count; i++)
            {
                calculator.Evaluate(inputs.AsSpan(i * unknowns.Length, unknowns.Length), values.AsSpan(i, 1));
            }
        });
        if (Array.TrueForAll(values, double.IsNaN))
        {
            plan.CreateCalculator().EvaluateOrExplain(inputs);
        }

        return new(values);
    }
}

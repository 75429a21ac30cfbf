using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Reproduction;

namespace HepBayes.Analysis.Trust;

/// <summary>What a study's priors say before any data: about R0, and about the data themselves.</summary>
internal sealed class ImpliedPrior
{
    private const int DrawsUsed = 2000;

    private readonly StudyDefinition study;
    private readonly long seed;
    private readonly double[][] unknowns;
    private readonly Task<NextGeneration>? compiled;

    /// <exception cref="InputException">The requirements reject nearly every draw.</exception>
    public ImpliedPrior(StudyDefinition study, long seed)
    {
        compiled = study.Model.HasR0 ? Task.Run(() => new NextGeneration(study.Model, study.Unknowns)) : null;
        (this.study, this.seed, unknowns) = (study, seed, PriorSample.Draw(study, DrawsUsed, seed));
        if (Count < PriorSample.Fewest)
        {
            throw new InputException(
                ErrorCode.ImpossiblePrior,
                study.ImpossiblePriorPlace,
                "Hardly any draw from the priors meets the requirements and gives every prior valid arguments.",
                "Check that the require lines agree with each other, and narrow the priors to the region that they allow."
            );
        }
    }

    public int Count => unknowns[0].Length;

    /// <summary>R0 for each draw, NaN where it is not defined. The model must name its infected states.</summary>
    /// <exception cref="InputException">It is defined for none.</exception>
    public double[] R0()
    {
        var calculator = compiled!.GetAwaiter().GetResult().CreateCalculator();
        var (inputs, values, status) = (Ensemble.Interleave(unknowns), new double[Count], R0Status.Defined);
        for (var i = 0; i < values.Length; i++)
        {
            status = calculator.Evaluate(inputs.AsSpan(i * unknowns.Length, unknowns.Length), values.AsSpan(i, 1));
        }

        return Percentiles.Defined(values).Length > 0 ? values : throw calculator.Explain(status);
    }

    public (List<PredictiveCheck> Checks, double Unsolved) Predictive() =>
        new Predictor(study).Check(unknowns, seed, 0);
}

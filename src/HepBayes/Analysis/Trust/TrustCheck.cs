using HepBayes.Analysis.Forecasting;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Solving.Lanes;

namespace HepBayes.Analysis.Trust;

/// <summary>How far a posterior can be trusted.</summary>
/// <param name="Unknowns">Empty if the requirements leave too few draws of the prior to compare with.</param>
/// <param name="Influences">On R0. Empty if the model has none, or if it is fixed or not always defined.</param>
internal sealed record TrustResult(
    StudyDefinition Study,
    IReadOnlyList<PriorPosteriorComparison> Unknowns,
    IReadOnlyList<Ridge> Ridges,
    IReadOnlyList<PriorInfluence> Influences,
    IReadOnlyList<PredictiveCheck> Checks
);

/// <summary>
/// Judges a study's posterior. Making one does all the work that needs no draws, so that can go on beside the sampler.
/// </summary>
internal sealed class TrustCheck
{
    public const int DrawsUsed = 2000;

    private readonly StudyDefinition study;
    private readonly long seed;
    private readonly double[][]? prior;
    private readonly Predictor predictor;
    private readonly List<Prior> shaped;
    private readonly CompiledFunction? logDensities;

    public TrustCheck(StudyDefinition study, long seed)
    {
        (this.study, this.seed, predictor) = (study, seed, new(study));
        prior = PriorSample.Draw(study, DrawsUsed, seed) is [{ Length: >= PriorSample.MinDraws }, ..] enough
            ? enough
            : null;
        shaped = [.. study.Priors.Where(one => study.Model.HasR0 && !PriorInfluence.IsFlat(one))];
        logDensities =
            shaped.Count == 0
                ? null
                : new([.. study.Unknowns.Select(p => p.Symbol)], [.. shaped.Select(one => one.LogDensity)]);
    }

    public TrustResult Of(Draws all, AnalysisSettings? settings = null)
    {
        settings ??= new();
        settings.Report("Checking the fit");
        var draws = all.Thinned(DrawsUsed);
        double[][] posterior = [.. study.Priors.Select(one => draws[one.Name])];
        var ridges = Ridge.Find(posterior, prior);

        // The interval that is shown comes from all the draws, as it does in every other table.
        PriorPosteriorComparison[] alone = prior is null
            ? []
            :
            [
                .. study.Priors.Select(
                    (one, i) =>
                        PriorPosteriorComparison.Of(one, prior[i], posterior[i]) with
                        {
                            After = Percentiles.Of(all[one.Name]),
                        }
                ),
            ];
        PriorPosteriorComparison[] unknowns =
        [
            .. alone.Select((one, i) => IsOnRidge(alone, i, ridges) ? one with { Verdict = Learned.OnRidge } : one),
        ];
        return new(
            study,
            unknowns,
            ridges,
            Influences(draws, unknowns),
            predictor.Check(posterior, seed, settings.Workers).Checks
        );
    }

    /// <summary>
    /// A ridge whose members are all narrow is only a correlation between unknowns that are well determined.
    /// </summary>
    private static bool IsOnRidge(PriorPosteriorComparison[] unknowns, int index, List<Ridge> ridges) =>
        unknowns[index].Verdict is Learned.Determined or Learned.Weakly
        && ridges.Exists(ridge =>
            ridge.Members.Contains(index) && Array.Exists(ridge.Members, member => !unknowns[member].IsNarrow)
        );

    private List<PriorInfluence> Influences(Draws draws, PriorPosteriorComparison[] unknowns)
    {
        var r0 = study.Model.HasR0 ? draws[study.Model.R0Name] : [];
        if (r0.Length == 0 || !Array.TrueForAll(r0, double.IsFinite) || r0.Max() - r0.Min() <= 1e-9 * r0.Max())
        {
            return [];
        }

        var values = new double[draws.Count * shaped.Count];
        logDensities?.CreateCaller().Call(draws.Inputs(study.Unknowns), values, draws.Count);
        double[]? DensitiesOf(Prior one) =>
            shaped.IndexOf(one) is >= 0 and var at ? Ensemble.Column(values, shaped.Count, at) : null;
        return PriorInfluence.On(r0, unknowns, [.. study.Priors.Select(DensitiesOf)]);
    }
}

using HepBayes.Language;
using HepBayes.Reproduction;
using HepBayes.Sampling;
using HepBayes.Solving;
using static System.FormattableString;

namespace HepBayes.Inference;

/// <summary>Looks for ways in which the numerics, and not the data, may have shaped a posterior.</summary>
internal sealed class FitChecks(StudyDefinition study, StudyTarget target)
{
    private const int DrawsSolvedAgain = 64;

    /// <summary>Each costs a long simulation and a search for endemic states.</summary>
    private const int DrawsReviewed = 8;

    /// <summary>A change in log-likelihood of this size reweights a draw by 5%.</summary>
    private const double ChangeThatMatters = 0.05;

    private readonly Simulator tight = StudyTarget.LikelihoodOf(study, SolverOptions.Tight);
    private readonly R0Reviewer? reviewer = target.Quantities.NextGeneration is { } plan ? new(plan) : null;
    private readonly StateWatch watch = new(study.Model, study.Unknowns, study.LastTime ?? study.Model.Start);

    public IEnumerable<string> Warnings(SamplerResult result, Draws draws) =>
        draws.Count == 0
            ? []
            : new[] { NoData(), SolverFailures(result), Tolerance(draws), Undefined(result, draws) }
                .OfType<string>()
                .Concat(Faults(draws));

    /// <summary>What to know about R0 in these draws, and whether a simulation agrees with it.</summary>
    public R0Review ReviewR0(Draws draws)
    {
        if (reviewer is null || draws.Count == 0)
        {
            return R0Review.None;
        }

        var sets = draws.Thinned(DrawsReviewed).Inputs(study.Unknowns).Chunk(study.Unknowns.Count);
        return reviewer.Review(sets.Take(DrawsReviewed), study.Timeline.Label(study.Model.Start));
    }

    private static string? SolverFailures(SamplerResult result) =>
        result.Sampling.SolverFailures == 0
            ? null
            : Invariant($"The equations could not be solved for {result.Sampling.SolverFailures} of ")
                + Invariant($"{result.Sampling.Proposals} proposals after warm-up. Those were rejected, ")
                + "so the posterior leaves out such values. Look for a state that grows without bound.";

    private string? NoData() =>
        study.Series.Count == 0 ? "The study observes no data, so these draws show the prior." : null;

    private List<string> Faults(Draws draws)
    {
        var some = draws.Thinned(DrawsSolvedAgain);
        return watch
            .Find(some.Inputs(study.Unknowns), some.Count)
            .ConvertAll(fault =>
                fault.Describe(study, Invariant($"in {fault.Solutions} of {some.Count} draws checked"))
            );
    }

    private string? Tolerance(Draws draws)
    {
        var some = draws.Thinned(DrawsSolvedAgain);
        var (inputs, rows) = (some.Inputs(study.Unknowns), tight.OutputCount);
        var (usual, better) = (new double[some.Count * rows], new double[some.Count * rows]);
        target.Likelihood.CreateSolver().Solve(inputs, usual, some.Count);
        tight.CreateSolver().Solve(inputs, better, some.Count);
        var change = Enumerable
            .Range(0, some.Count)
            .Select(draw => Math.Abs(Enumerable.Range(draw * rows, rows).Sum(i => better[i] - usual[i])))
            .Max(difference => double.IsNaN(difference) ? double.PositiveInfinity : difference);
        return change < ChangeThatMatters
            ? null
            : Invariant($"Solving {some.Count} draws again at a tighter tolerance changed the log-likelihood ")
                + Invariant($"by up to {change:G2}, so solver error has shaped the posterior. ")
                + "The noise may be far smaller than the model's precision, or the solution very sensitive.";
    }

    private string? Undefined(SamplerResult result, Draws draws)
    {
        if (result.Summaries.FirstOrDefault(summary => summary.Undefined > 0) is not { } first)
        {
            return null;
        }

        var message = Invariant(
            $"{first.Name} is undefined for {first.Undefined} of {draws.Count} draws, so it has no summary."
        );
        if (
            first.Name != study.Model.R0Name
            || target.Quantities.NextGeneration?.CreateCalculator() is not { } calculator
        )
        {
            return message;
        }

        var draw = Array.FindIndex(draws[first.Name], double.IsNaN);
        var status = calculator.Evaluate([.. study.Priors.Select(prior => draws[prior.Name][draw])], new double[1]);
        return status == R0Status.Defined || calculator.Explain(status).Problems is not [var why]
            ? message
            : $"{message} {why.Message} {why.Remedy}";
    }
}

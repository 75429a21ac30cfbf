using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Solving;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Forecasting;

/// <summary>Sets of values of some parameters, such as draws, under which scenarios are compared set by set.</summary>
/// <param name="Values">One set after another, as solvers take them.</param>
internal sealed record ParameterSets(IReadOnlyList<Parameter> Parameters, double[] Values, int Count)
{
    public static ParameterSets Of(StudyDefinition study, Draws draws) =>
        new(study.Unknowns, draws.Inputs(study.Unknowns), draws.Count);

    /// <summary>For a study without data. One without priors too has a single set, which is empty.</summary>
    public static ParameterSets FromPriors(StudyDefinition study, int count, long seed)
    {
        if (study.Series.Count > 0)
        {
            throw new InputException(
                ErrorCode.NotARun,
                study.Model.Place,
                $"{study.Name} has data, so it is forecast from a fit and not from its priors.",
                "Fit it first, and name the run's folder."
            );
        }

        if (study.Priors.Count == 0)
        {
            return new([], [], 1);
        }

        var columns = PriorSample.Draw(study, count, seed);
        return columns[0].Length >= Math.Min(count, PriorSample.MinDraws)
            ? new(study.Unknowns, Ensemble.Interleave(columns), columns[0].Length)
            : throw new InputException(
                ErrorCode.ImpossiblePrior,
                study.ImpossiblePriorPlace,
                "The priors and requirements allow almost no values.",
                "Loosen the requirements, or move the priors to where they hold."
            );
    }

    public ReadOnlySpan<double> this[int set] => Values.AsSpan(set * Parameters.Count, Parameters.Count);

    /// <summary>At most so many sets, evenly spaced.</summary>
    public ParameterSets Thinned(int max) => max >= Count ? this : Only(Thinning.Evenly(Count, max));

    /// <summary>The sets at whose positions something holds.</summary>
    public ParameterSets Where(Func<int, bool> holds) => Only([.. Enumerable.Range(0, Count).Where(holds)]);

    /// <summary>Solves every set under a scenario, or none. It is an error if none can be solved.</summary>
    public Ensemble Solve(Model model, Scenario? scenario, Readout readout, WorkerPool workers)
    {
        var simulator = new Simulator(model, Parameters, [readout], new() { Scenario = scenario });
        var ensemble = new Ensemble(simulator, [readout], Values, Count, workers);
        ensemble.RequireSolved(simulator, Values);
        return ensemble;
    }

    private ParameterSets Only(int[] kept) =>
        new(Parameters, [.. kept.SelectMany(i => this[i].ToArray())], kept.Length);
}

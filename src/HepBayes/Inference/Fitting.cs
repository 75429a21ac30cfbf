using System.Diagnostics;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Sampling;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Statistics;
using HepBayes.Symbolic;

namespace HepBayes.Inference;

/// <summary>A sampler's result for a study, with what a user should know before trusting it.</summary>
internal sealed record FitResult(StudyTarget Target, SamplerResult Result, Draws Draws, IReadOnlyList<string> Warnings)
{
    /// <summary>Sentences that belong beside R0. Those that are warnings are among the warnings too.</summary>
    public IReadOnlyList<string> R0Notes { get; init; } = [];

    /// <summary>The point for an estimate, if it leads to a mode that matters and that the draws lack.</summary>
    /// <param name="estimate">By name. The unknowns that it leaves out take their posterior medians.</param>
    public double[]? OverlookedPoint(IReadOnlyDictionary<string, double> estimate)
    {
        double ValueOf(string name) =>
            estimate.TryGetValue(name, out var value) ? value : Quantiles.Of(Draws[name], 0.5)[0];
        double[] point = [.. Draws.Names.Take(Target.Dimension).Select(ValueOf)];
        Target.Space.Unconstrain(point, point);
        return Result.Overlooks(point) ? point : null;
    }
}

/// <summary>Samples a study's posterior, and explains in the study's own terms what goes wrong.</summary>
internal static class Fitting
{
    /// <summary>A fit that reaches its time limit may take this much longer to check and show what it has.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private const string Unchecked = "There was no time left to check the solver's accuracy, the states and R0.";

    public static FitResult Run(StudyDefinition study, SamplerSettings settings) =>
        Run(study, Prepare(study, settings), settings);

    /// <summary>Compiles the posterior and refuses what cannot be fitted, before anything is written.</summary>
    public static StudyTarget Prepare(StudyDefinition study, SamplerSettings settings)
    {
        RequirePriors(study);
        var target = new StudyTarget(study);
        if (settings.Kind == SamplerKind.Hamiltonian && target.GradientObstacle is { } obstacle)
        {
            throw NoGradient(study, $"this model has {obstacle}");
        }

        return settings.Ess <= Sampler.MaxEss(target)
            ? target
            : throw new InputException(
                ErrorCode.BadSetting,
                study.Model.Place,
                $"An ESS of {settings.Ess} needs more than the limit of {Sampler.MaxStoredValues} stored numbers.",
                $"For this study, ask for {Sampler.MaxEss(target)} or less."
            );
    }

    public static void RequirePriors(StudyDefinition study)
    {
        if (study.Priors.Count == 0)
        {
            throw new InputException(
                ErrorCode.NothingToEstimate,
                study.Model.Place,
                "Nothing is estimated, because no parameter has a prior.",
                "Add a line such as: beta ~ uniform(0, 5)"
            );
        }
    }

    public static FitResult Run(StudyDefinition study, StudyTarget target, SamplerSettings settings)
    {
        var clock = Stopwatch.StartNew();
        var checks = Task.Run(() => new FitChecks(study, target));
        try
        {
            var result = Sampler.Run(target, settings);
            var draws = new Draws(result.QuantityNames, result.Quantities, result.Chains);
            var fit = new FitResult(target, result, draws, [.. study.Warnings, .. result.Paths?.Warnings() ?? []]);
            var review = Task.Run(() => Reviewed(fit, checks.GetAwaiter().GetResult()));

            // Beside the work of converging the checks are slight, and such a run is never taken up again.
            var left = (settings.MaxTime - clock.Elapsed).TotalMilliseconds + Grace.TotalMilliseconds;
            var wait = result.Converged ? Timeout.Infinite : (int)Math.Clamp(left, 0, int.MaxValue);
            return Task.WaitAny([review], wait) < 0
                ? fit with
                {
                    Warnings = [.. fit.Warnings, Unchecked],
                }
                : review.GetAwaiter().GetResult();
        }
        catch (NoStartingPointException failure)
        {
            throw Explain(failure, study, target);
        }
        catch (NoGradientException)
        {
            throw NoGradient(
                study,
                "the equations are stiff where the posterior lies, or have an infinite slope there"
            );
        }
    }

    private static FitResult Reviewed(FitResult fit, FitChecks checks)
    {
        var review = Task.Run(() => checks.ReviewR0(fit.Draws));
        List<string> warnings = [.. fit.Warnings, .. checks.Warnings(fit.Result, fit.Draws)];
        var remarks = review.GetAwaiter().GetResult().Remarks;
        warnings.AddRange(remarks.Where(remark => remark.IsWarning).Select(remark => remark.Text));
        return fit with { Warnings = warnings, R0Notes = [.. remarks.Select(remark => remark.Text)] };
    }

    private static InputException NoGradient(StudyDefinition study, string cause) =>
        new(
            ErrorCode.BadSetting,
            study.Model.Place,
            $"The Hamiltonian sampler needs gradients, which cannot be had because {cause}.",
            $"Leave {Setting.Sampler} out, or set it to mixture, which needs none."
        );

    private static InputException Explain(NoStartingPointException failure, StudyDefinition study, StudyTarget target)
    {
        if (failure.Example is not { } point)
        {
            return new(
                ErrorCode.ImpossiblePrior,
                study.ImpossiblePriorPlace,
                $"None of {failure.Tried} draws from the priors meets all the requirements "
                    + "and gives every prior valid arguments.",
                "Check that the require lines agree with each other and with the priors' ranges."
            );
        }

        var values = new double[target.Dimension + 1];
        target.Space.Constrain.CreateCaller().Call(point, values);
        var terms = target.Likelihood.SolveOne(values);
        var (series, row) = study
            .Series.SelectMany(series => series.Rows.Select(row => (series, row)))
            .ElementAt(Math.Max(0, Array.FindIndex(terms, term => !double.IsFinite(term))));
        var arguments = new Solving.Simulator(
            study.Model,
            study.Unknowns,
            [new(series.Arguments, [row], series.Table.Columns)]
        ).SolveOne(values);
        var shown = string.Join(", ", arguments.Select(argument => argument.ToString("G4", null)));
        return new(
            ErrorCode.NoStartingPoint,
            row.Place,
            $"None of {failure.Tried} draws from the priors can explain the data. "
                + $"In row {row.Label}, '{series.Name}' is {(Expr)row.Columns[series.Column]}, "
                + $"which {series.Family.Name}({shown}) cannot give.",
            $"Check the observe line at {series.Place}, the start and the initial values. "
                + "A model that expects 0 cannot explain a case."
        );
    }
}

using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Trust;
using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Runs;
using HepBayes.Sampling;
using HepBayes.Statistics;

namespace HepBayes;

/// <summary>
/// The log of a density, up to a constant. Minus infinity or NaN rejects the point. Several threads call it at once.
/// </summary>
/// <param name="values">The variables, in the order given to <see cref="Posterior.Sample"/>.</param>
public delegate double LogDensity(ReadOnlySpan<double> values);

/// <summary>Draws from a posterior, with their summaries and diagnostics.</summary>
public sealed class Posterior
{
    private readonly Draws draws;
    private readonly IReadOnlyList<QuantitySummary> summaries;
    private readonly ByName<Estimate> estimates;
    private readonly RunManifest? manifest;

    internal Posterior(Study study, RunManifest manifest, Draws draws, IReadOnlyList<QuantitySummary> summaries)
        : this(draws, summaries, manifest.Outcome!.Reason, manifest.Outcome.Warnings)
    {
        Study = study;
        this.manifest = manifest;
    }

    /// <param name="reason">Why it has not converged; null if it has.</param>
    private Posterior(
        Draws draws,
        IReadOnlyList<QuantitySummary> summaries,
        string? reason,
        IReadOnlyList<string> warnings
    )
    {
        this.draws = draws;
        this.summaries = summaries;
        estimates = summaries.Select(summary => (summary.Name, new Estimate(summary, draws[summary.Name]))).ToByName();
        Converged = reason is null;
        Warnings = reason is null ? [.. warnings] : [reason, .. warnings];
        Chains = draws.Chains;
        Names = [.. draws.Names];
    }

    /// <summary>The study that was fitted. Null if the draws are from <see cref="Sample"/>.</summary>
    public Study? Study { get; }

    /// <summary>Whether every quantity that varies reached the ESS asked for, with R-hat below 1.01.</summary>
    public bool Converged { get; }

    /// <summary>Why the run has not converged, if it has not, and anything else to know before trusting it.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The number of chains, all of the same length.</summary>
    public int Chains { get; }

    /// <summary>The quantities, in the order of the columns of <c>draws.csv</c>.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>One quantity, such as <c>R0</c> or <c>init_S</c>.</summary>
    /// <exception cref="KeyNotFoundException">The name is not in <see cref="Names"/>.</exception>
    public Estimate this[string name] => estimates[name];

    /// <summary>
    /// Reads a run folder that <see cref="Save"/> or the command wrote, in this release or an earlier one.
    /// </summary>
    /// <exception cref="InputException">The folder is no run, has no draws yet, or is damaged.</exception>
    public static Posterior Open(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        var run = FinishedRun.Open(folder);
        var study = new Study(run.Study, run.Manifest.Set, run.Manifest.HasLegacyTables);
        return new(study, run.Manifest with { Outcome = run.Outcome }, run.Draws, run.Summaries);
    }

    /// <summary>Samples any density with the sampler that fits studies. It needs no starting values.</summary>
    /// <param name="logDensity">The density, on the variables' own scale.</param>
    /// <param name="variables">
    /// Their names and bounds. The search for separate modes is most reliable within finite bounds.
    /// </param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the run early with the draws that exist, as running out of time does.</param>
    /// <exception cref="InputException">No point with a finite density was found.</exception>
    public static Posterior Sample(
        LogDensity logDensity,
        IReadOnlyList<Variable> variables,
        FitOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(logDensity);
        ArgumentNullException.ThrowIfNull(variables);
        if (variables.Count == 0 || variables.DistinctBy(variable => variable.Name).Count() < variables.Count)
        {
            throw new ArgumentException("Give at least one variable, each with a name of its own.", nameof(variables));
        }

        try
        {
            var target = new DensityTarget(logDensity.Invoke, [.. variables.Select(v => (v.Name, v.Lower, v.Upper))]);
            var result = Sampler.Run(target, (options ?? new()).ToSettings(cancellation));
            return new(
                new(result.QuantityNames, result.Quantities, result.Chains),
                result.Summaries,
                result.Reason,
                []
            );
        }
        catch (NoStartingPointException failure)
        {
            throw new InputException(
                ErrorCode.NoStartingPoint,
                null,
                $"None of {failure.Tried} points has a finite log density.",
                "Give the variables bounds close to where the density is positive."
            );
        }
    }

    /// <summary>Carries the draws forward in time.</summary>
    /// <param name="end">The last time of the states, and the label of the last period of each series.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">
    /// An option does not suit the study, or its equations cannot be solved.
    /// </exception>
    /// <exception cref="InvalidOperationException">There is no <see cref="Study"/>, or there are no draws.</exception>
    public Prediction Forecast(double end, ForecastOptions? options = null, CancellationToken cancellation = default)
    {
        var study = RequireFitted().Study;
        return new(Forecaster.Run(study, draws, (options ?? new()).ToSettings(study, end, cancellation)), Warnings);
    }

    /// <summary>Checks what the data determine, which priors R0 rests on, and whether the model fits.</summary>
    /// <param name="cancellation">Ends the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidOperationException">There is no <see cref="Study"/>, or there are no draws.</exception>
    public TrustReport Trust(CancellationToken cancellation = default)
    {
        var (study, run) = RequireFitted();
        return new(
            new TrustCheck(study, run.Settings.Seed).Of(
                draws,
                new() { Threads = run.Settings.Threads, Cancellation = cancellation }
            )
        );
    }

    /// <summary>
    /// Writes a run folder that the commands can read: the inputs, the draws, their summary and the verdict.
    /// </summary>
    /// <param name="folder">A new or empty folder.</param>
    /// <param name="replace">Whether it may instead hold a run, which is then replaced.</param>
    /// <exception cref="InputException">
    /// The folder is in use, or this has not converged and would replace a run that has.
    /// </exception>
    /// <exception cref="InvalidOperationException">There is no <see cref="Study"/>, or there are no draws.</exception>
    public void Save(string folder, bool replace = false)
    {
        ArgumentNullException.ThrowIfNull(folder);
        var (study, run) = RequireFitted();
        var inputs = RunInputs.Of(study);
        run = run with { Study = inputs.StudyFile, Inputs = inputs.Checksums, Report = false };
        using var writer = RunWriter.Create(new(folder), inputs, run with { Outcome = null }, replace);
        writer.Write(draws, summaries, run.Settings.Threads);
        writer.Write(run);
        writer.Conclude(new(writer.Folder, run, study, draws, summaries), CancellationToken.None);
        if (writer.Folder.Path != folder)
        {
            writer.DiscardSuccessor();
            throw new InputException(
                ErrorCode.FolderExists,
                new(folder),
                "The run in this folder has converged, and this one has not.",
                "Choose another folder."
            );
        }
    }

    private (StudyDefinition Study, RunManifest Manifest) RequireFitted() =>
        Study is not null && manifest is not null && draws.Count > 0
            ? (Study.Definition, manifest)
            : throw new InvalidOperationException("This needs the fit of a study, with at least one draw.");
}

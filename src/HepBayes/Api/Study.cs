using System.Diagnostics;
using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Sensitivity;
using HepBayes.Analysis.Thresholds;
using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Runs;

namespace HepBayes;

/// <summary>A model with any priors and data, checked. It never changes, and threads may share it.</summary>
public sealed class Study
{
    private readonly IReadOnlyList<string> set;
    private readonly bool hasLegacyTables;

    /// <param name="set">Each <c>name=value</c> that the definition was loaded with.</param>
    internal Study(StudyDefinition definition, IReadOnlyList<string> set, bool hasLegacyTables = false)
    {
        Definition = definition;
        this.set = set;
        this.hasLegacyTables = hasLegacyTables;
    }

    /// <summary>The file's name without its extension.</summary>
    public string Name => Definition.Name;

    internal StudyDefinition Definition { get; }

    /// <summary>Reads a study from a path, or by the name of a built-in one such as <c>china-hbv</c>.</summary>
    /// <exception cref="InputException">The study, or a file that it names, cannot be used.</exception>
    public static Study Load(string pathOrName)
    {
        ArgumentNullException.ThrowIfNull(pathOrName);
        return new(StudyLoader.Load(pathOrName), []);
    }

    /// <summary>Reads a study from its text.</summary>
    /// <param name="text">What a <c>.hb</c> file would hold.</param>
    /// <param name="path">Stands for that file in messages, and files that the text names are found beside it.</param>
    /// <exception cref="InputException">The study, or a file that it names, cannot be used.</exception>
    public static Study Parse(string text, string path = "study.hb")
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentException.ThrowIfNullOrEmpty(path);
        return new(StudyLoader.Load(SourceFile.FromText(text, path)), []);
    }

    /// <summary>
    /// A copy with one value fixed, which drops any prior that it had. The files that the study names are read again.
    /// </summary>
    /// <param name="name">A parameter, or an initial condition such as <c>S(0)</c>.</param>
    /// <param name="value">A finite number.</param>
    /// <exception cref="InputException">The model has no such name, or cannot take the value.</exception>
    public Study With(string name, double value)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        string[] more = [.. set, FormattableString.Invariant($"{name}={Require.Finite(value)}")];
        var changed = StudyLoader.Load(Definition.Sources.Root, more, table =>
            table with
            {
                IsLegacy = hasLegacyTables,
            }
        );
        return new(changed, more, hasLegacyTables);
    }

    /// <summary>The model's time for a date, such as <c>2015-03-01</c>, <c>2015-03</c> or <c>2015-W05</c>.</summary>
    /// <exception cref="InputException">It is no date, or the model has no calendar.</exception>
    public double TimeOf(string date)
    {
        ArgumentNullException.ThrowIfNull(date);
        return Definition.TimeOf(new(date, Setting.End.Place));
    }

    /// <summary>Solves the model at its default values.</summary>
    /// <param name="end">The time at which to stop.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">
    /// An option does not suit the model, or the equations cannot be solved.
    /// </exception>
    public Trajectory Simulate(double end, SimulateOptions? options = null, CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();
        return new(Simulation.Run(Definition, (options ?? new()).ToSettings(Definition, end)));
    }

    /// <summary>Derives R0 and the equilibria at the model's default values.</summary>
    /// <param name="expressions">Of parameters, R0 and its components, to report as well.</param>
    /// <param name="cancellation">Ends the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">The model has no R0, or an expression does not suit it.</exception>
    public R0Summary R0(IEnumerable<string>? expressions = null, CancellationToken cancellation = default)
    {
        var model = Definition.Model;
        Report[] reports = [.. model.Reports, .. (expressions ?? []).Select(text => ExtraReport.Parse(model, text))];
        return new(R0OverDraws.Of(Definition, null, new() { Cancellation = cancellation }), reports);
    }

    /// <summary>Fits the unknowns by least squares, within their priors' bounds.</summary>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">There is nothing to fit, or an option does not suit the data.</exception>
    public LeastSquaresEstimate LeastSquares(
        LeastSquaresOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        var before = Require.Within(options.CasesBefore, 0, double.MaxValue);
        if (before > 0 && (options.Criterion != LeastSquaresCriterion.Totals || Definition.Series.Count > 1))
        {
            throw new InputException(
                ErrorCode.BadSetting,
                Setting.CasesBefore.Place,
                "This applies to the running total of a single series.",
                $"Choose totals as the {Setting.Criterion}, or leave it out."
            );
        }

        return new(LeastSquaresFit.Run(Definition, options.ToCriterion(), options.ToSettings(cancellation)), before);
    }

    /// <summary>Ranks parameters by how closely R0, the states or any expression follow them.</summary>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">
    /// There is nothing to vary or to watch, or an option does not suit the model.
    /// </exception>
    public SensitivityRanking Sensitivity(
        SensitivityOptions? options = null,
        CancellationToken cancellation = default
    ) => new(SensitivityAnalysis.Run(Definition, (options ?? new()).ToSettings(Definition.Model, cancellation)));

    /// <summary>
    /// Samples the posterior of the unknowns, R0, its components and the reports. It writes no files.
    /// </summary>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the run early with the draws that exist, as running out of time does.</param>
    /// <exception cref="InputException">
    /// The study has no priors, or no values that they allow can explain the data.
    /// </exception>
    public Posterior Fit(FitOptions? options = null, CancellationToken cancellation = default)
    {
        var clock = Stopwatch.StartNew();
        var settings = (options ?? new()).ToSettings(cancellation);
        var fit = Fitting.Run(Definition, settings);
        var manifest = new RunManifest(Name + ".hb", set, settings)
        {
            Report = false,
            HasLegacyTables = hasLegacyTables,
            Outcome = RunOutcome.Of(Definition, fit) with { TotalSeconds = clock.Elapsed.TotalSeconds },
        };
        return new(this, manifest, fit.Draws, fit.Result.Summaries);
    }
}

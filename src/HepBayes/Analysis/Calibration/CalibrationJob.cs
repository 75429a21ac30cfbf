using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Calibration;

/// <param name="Sampler">
/// For each replicate's fit. Its seed is the whole calibration's, and its threads run replicates side by side.
/// </param>
/// <param name="Refits">Bootstrap refits for each replicate's least-squares interval; 0 for none.</param>
internal sealed record CalibrationSettings(SamplerSettings Sampler, int Refits, Criterion Criterion = Criterion.Counts)
{
    public const int DefaultRefits = 200;

    /// <summary>
    /// Four effective draws for each ranked one make those nearly independent, and few chains let R-hat pass at that
    /// size.
    /// </summary>
    public static SamplerSettings DefaultSampler =>
        new()
        {
            Ess = 400,
            Chains = 4,
            MaxTime = TimeSpan.FromSeconds(60),
        };
}

/// <summary>
/// Simulation-based calibration (Talts, Betancourt, Simpson, Vehtari and Gelman 2018): draw a truth from the priors,
/// simulate data, fit them, and rank the truth among the draws. A replicate depends only on the studies, the settings
/// and its number, unless the sampler's time limit cuts it short, so replicates may run in any order, process or
/// machine. Threads may share a job.
/// </summary>
internal sealed class CalibrationJob
{
    /// <summary>
    /// Ranked too, because a posterior that ignored the data would pass on the parameters alone (Modrák and others
    /// 2023).
    /// </summary>
    public const string LogLikelihood = "log likelihood";

    private readonly DataSimulator simulator;
    private readonly LeastSquaresProblem? leastSquares;

    /// <param name="truth">The study to simulate from, if it is not the one to fit.</param>
    public CalibrationJob(StudyDefinition study, CalibrationSettings settings, StudyDefinition? truth = null)
    {
        Study = study;
        Settings = settings;
        Truth = truth;
        var target = Fitting.Prepare(study, settings.Sampler);
        DataSimulator.RequireSimulable(study);
        simulator = new(truth ?? study);
        RequireMatch(target.Quantities);
        leastSquares = settings.Refits > 0 && study.Model.HasR0 ? TryCompile(target) : null;
    }

    public StudyDefinition Study { get; }

    public StudyDefinition? Truth { get; }

    public CalibrationSettings Settings { get; }

    /// <summary>Runs one replicate on the caller's thread.</summary>
    public Replicate Run(int number, CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();
        var random = new RandomStream(Settings.Sampler.Seed, number);
        var seed = random.NextInt64();
        var unknowns = simulator.DrawUnknowns(random);
        if (simulator.DrawData(unknowns, random) is not { } data)
        {
            return Replicate.Failure(
                number,
                "The equations could not be solved at the true values, or gave a distribution impossible arguments."
            );
        }

        var study = Study with
        {
            Series = [.. Study.Series.Zip(data, (series, values) => series.WithValues(AsObserved(series, values)))],
        };
        var target = new StudyTarget(study);
        var result = TrySample(target, seed, cancellation);
        cancellation.ThrowIfCancellationRequested();
        if (result is not { Draws: > 0 })
        {
            return Replicate.Failure(number, "The sampler found no values that can explain the simulated data.");
        }

        var truth = simulator.Quantities.Names.Zip(simulator.Quantities.Of(unknowns)).ToDictionary();
        var ranked = result
            .QuantityNames.Select(
                (name, i) => Rank(name, truth.GetValueOrDefault(name, double.NaN), result.Quantities[i], random)
            )
            .Append(Rank(LogLikelihood, TrueLogLikelihood(target, truth), result.LogLikelihood, random));
        var status = result.Converged ? ReplicateStatus.Converged : ReplicateStatus.NotConverged;
        return new(
            number,
            status,
            result.Reason,
            [.. ranked.OfType<RankedTruth>()],
            BootstrapR0(study, seed, cancellation)
        );
    }

    /// <summary>A count likelihood is given whole numbers, even if the truth is continuous.</summary>
    private static double[] AsObserved(Series series, double[] values) =>
        series.Family.IsDiscrete ? Array.ConvertAll(values, value => Math.Max(0, Math.Round(value))) : values;

    /// <summary>
    /// Null for a quantity that is undefined, or that is the same constant in the truth and in every draw. Ties fall at
    /// random.
    /// </summary>
    private static RankedTruth? Rank(string name, double truth, double[] draws, Random random)
    {
        if (
            double.IsNaN(truth)
            || draws.Any(double.IsNaN)
            || draws.All(draw => Math.Abs(draw - truth) <= 1e-9 * Math.Abs(draw))
        )
        {
            return null;
        }

        double[] spaced =
        [
            .. Enumerable
                .Range(0, Replicate.RankedDraws)
                .Select(i => draws[(int)((i + 0.5) * draws.Length / Replicate.RankedDraws)]),
        ];
        var rank = spaced.Count(draw => draw < truth) + random.Next(1 + spaced.Count(draw => draw == truth));
        return new(name, FiniteOrNaN(truth), rank, IntervalsOf(draws));
    }

    private static Intervals IntervalsOf(double[] values)
    {
        var ends = Array.ConvertAll(Quantiles.Of(values, 0.025, 0.25, 0.75, 0.975), FiniteOrNaN);
        return new(ends[0], ends[1], ends[2], ends[3]);
    }

    private static double FiniteOrNaN(double value) => double.IsFinite(value) ? value : double.NaN;

    private SamplerResult? TrySample(StudyTarget target, long seed, CancellationToken cancellation)
    {
        try
        {
            return Sampler.Run(target, Settings.Sampler with { Seed = seed, Threads = 1, Cancellation = cancellation });
        }
        catch (NoStartingPointException)
        {
            return null;
        }
    }

    /// <summary>NaN unless the truth has a value for every unknown of the fitted study.</summary>
    private double TrueLogLikelihood(StudyTarget target, Dictionary<string, double> truth)
    {
        if (!Study.Priors.All(prior => truth.ContainsKey(prior.Name)))
        {
            return double.NaN;
        }

        var terms = new double[target.Likelihood.OutputCount];
        target.Likelihood.CreateSolver().Solve([.. Study.Priors.Select(prior => truth[prior.Name])], terms, 1);
        return terms.Sum();
    }

    private Intervals? BootstrapR0(StudyDefinition simulated, long seed, CancellationToken cancellation)
    {
        double[] observed = [.. simulated.Series.SelectMany(series => series.Values)];
        var settings = LeastSquaresSettings.Quick with
        {
            Seed = seed,
            Refits = Settings.Refits,
            Threads = 1,
            Cancellation = cancellation,
        };
        try
        {
            var refits = leastSquares is { DegreesOfFreedom: > 0 }
                ? Bootstrap.Of(BestFit.Find(leastSquares, settings, observed), settings)
                : null;
            return refits?.Columns[leastSquares!.Quantities.R0Index].Where(double.IsFinite).ToArray() is [_, ..] r0
                ? IntervalsOf(r0)
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private LeastSquaresProblem? TryCompile(StudyTarget target)
    {
        try
        {
            return new(Study, Settings.Criterion, target);
        }
        catch (InputException error) when (error.Code == ErrorCode.NothingToFit)
        {
            return null;
        }
    }

    private void RequireMatch(Quantities fitted)
    {
        if (Truth is null)
        {
            return;
        }

        if (!RowsOf(Truth).SequenceEqual(RowsOf(Study)))
        {
            throw new InputException(
                ErrorCode.TruthDoesNotMatch,
                Truth.Series[0].Place,
                $"{Truth.Name} does not observe the same columns and rows as {Study.Name}.",
                "Give both studies the same data lines, and observe the same columns in the same order."
            );
        }

        if (!fitted.Names.Intersect(simulator.Quantities.Names).Any())
        {
            throw new InputException(
                ErrorCode.TruthDoesNotMatch,
                Truth.Priors[0].Place,
                $"{Truth.Name} and {Study.Name} have no unknown, R0 or report of the same name, "
                    + "so nothing can be ranked.",
                "Give the quantities that mean the same thing the same name."
            );
        }

        static IEnumerable<(string, string)> RowsOf(StudyDefinition study) =>
            study.Series.SelectMany(s => s.Rows.Select(row => (s.Name, row.Label)));
    }
}

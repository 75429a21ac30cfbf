using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Sampling;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Sampling.Modes;

namespace HepBayes.Runs;

/// <summary>
/// The layout of run.json: the keys of a <see cref="Head"/>, then those of an <see cref="Ending"/> once there are
/// results. A key that is added later needs a default, so that earlier files still open.
/// </summary>
internal static partial class ManifestJson
{
    private const string Unfinished = "unfinished";

    /// <summary>The rules by which tables are read. The first release wrote no number for its own.</summary>
    private const int LegacyTableRules = 1;

    private const int CurrentTableRules = 2;

    /// <summary>The serialiser takes some 60 ms to set itself up, which can go on beside other work.</summary>
    public static void WarmUp()
    {
        var idle = new Effort(0, 0, TimeSpan.Zero);
        var finished = new RunManifest("", [], new()) { Outcome = new(null, [], 1, idle, idle, [new("", 1, 1)]) };
        Parse(ToJson(finished).ToJsonString(), "");
    }

    public static RunManifest Parse(string json, string file)
    {
        try
        {
            var stamp = Required(JsonSerializer.Deserialize(json, Json.Default.Stamp));
            if (stamp.Format > RunManifest.Format)
            {
                throw new InputException(
                    ErrorCode.NewerFormat,
                    new(file),
                    $"This run has format {stamp.Format}, written by HepBayes {stamp.Version}. "
                        + $"This is {RunManifest.ToolVersion}, which reads up to format {RunManifest.Format}.",
                    "Upgrade HepBayes."
                );
            }

            var head = Required(JsonSerializer.Deserialize(json, Json.Default.Head));
            var ending = head.Verdict == Unfinished ? null : JsonSerializer.Deserialize(json, Json.Default.Ending);
            return ManifestOf(head) with { Outcome = ending is null ? null : OutcomeOf(ending) };
        }
        catch (Exception error) when (error is JsonException or ArgumentException or OverflowException)
        {
            throw new InputException(
                ErrorCode.DamagedRun,
                new(file),
                "This is not the run.json that HepBayes wrote.",
                "Restore it from a copy, or fit the study in inputs/ again."
            );
        }
    }

    public static JsonObject ToJson(RunManifest manifest)
    {
        var head = JsonSerializer.SerializeToNode(HeadOf(manifest), Json.Default.Head)!.AsObject();
        if (manifest.Outcome is { } outcome)
        {
            var ending = JsonSerializer.SerializeToNode(EndingOf(outcome), Json.Default.Ending)!.AsObject();
            foreach (var (key, value) in ending)
            {
                head[key] = value?.DeepClone();
            }
        }

        return head;
    }

    private static RunManifest ManifestOf(Head head)
    {
        var settings = head.Settings;
        var sampler = new SamplerSettings
        {
            Seed = head.Seed,
            Ess = settings.Ess,
            Chains = settings.Chains,
            Threads = settings.Threads,
            Kind = Enum.Parse<SamplerKind>(settings.Sampler, ignoreCase: true),
            MaxTime = TimeSpan.FromSeconds(settings.MaxTime),
        };
        if (sampler is not { Ess: > 0, Threads: > 0, Chains: > 0 and <= SamplerSettings.MaxChains })
        {
            throw new JsonException("A setting is out of range.");
        }

        return new(Path.GetFileName(head.Study), Texts(settings.Set), sampler)
        {
            Version = head.Version,
            Inputs = head.Inputs.ToDictionary(file => file.Key, file => Required(file.Value)),
            EarlierEss = [.. settings.EarlierEss.Select(ess => Math.Max(1, ess))],
            Report = settings.Report,
            HasLegacyTables = settings.TableRules == LegacyTableRules,
        };
    }

    private static Head HeadOf(RunManifest manifest)
    {
        var sampler = manifest.Settings;
        var settings = new RunSettings(
            sampler.Ess,
            manifest.EarlierEss,
            sampler.Chains,
            sampler.Threads,
            sampler.Kind.ToString().ToLowerInvariant(),
            sampler.MaxTime.TotalSeconds,
            manifest.Report,
            manifest.Set,
            manifest.HasLegacyTables ? LegacyTableRules : CurrentTableRules
        );
        var verdict = manifest.Outcome switch
        {
            null => Unfinished,
            { Converged: true } => "converged",
            _ => "not converged",
        };
        return new(
            RunManifest.Format,
            manifest.Version,
            manifest.Study,
            manifest.Inputs,
            sampler.Seed,
            settings,
            verdict
        );
    }

    private static RunOutcome OutcomeOf(Ending ending) =>
        new(
            ending.Reason,
            Texts(ending.Warnings),
            ending.Thin,
            new(ending.Proposals.Warmup, ending.SolverFailures.Warmup, TimeSpan.FromSeconds(ending.Timings.Warmup)),
            new(
                ending.Proposals.Sampling,
                ending.SolverFailures.Sampling,
                TimeSpan.FromSeconds(ending.Timings.Sampling)
            ),
            [
                .. ending.Acceptance.Select(move => new MoveAcceptance(
                    move.Key,
                    Required(move.Value).Proposed,
                    move.Value.Accepted
                )),
            ]
        )
        {
            Draws = ending.Draws,
            Paths = ending.Hamiltonian,
            Search = Checked(ending.ModeSearch),
            Notes = Texts(ending.Notes),
            R0Notes = Texts(ending.R0Notes),
            Trust = Texts(ending.Trust),
            LeastSquares = ending.LeastSquares.Estimates,
            LeastSquaresNotes = Texts(ending.LeastSquares.Notes),
            TotalSeconds = ending.Timings.Total,
        };

    private static Ending EndingOf(RunOutcome outcome) =>
        new()
        {
            Reason = outcome.Reason,
            Warnings = outcome.Warnings,
            Notes = outcome.Notes,
            R0Notes = outcome.R0Notes,
            Trust = outcome.Trust,
            Timings = new(
                Math.Round(outcome.Warmup.Time.TotalSeconds, 3),
                Math.Round(outcome.Sampling.Time.TotalSeconds, 3),
                Math.Round(outcome.TotalSeconds, 3)
            ),
            Proposals = new(outcome.Warmup.Proposals, outcome.Sampling.Proposals),
            SolverFailures = new(outcome.Warmup.SolverFailures, outcome.Sampling.SolverFailures),
            Draws = outcome.Draws,
            ModeSearch = outcome.Search,
            Thin = outcome.Thin,
            Acceptance = outcome.Acceptance.ToDictionary(
                move => move.Move,
                move => new Tally(move.Proposed, move.Accepted)
            ),
            Hamiltonian = outcome.Paths,
            LeastSquares = new(outcome.LeastSquares, outcome.LeastSquaresNotes),
        };

    /// <summary>The serialiser refuses a null property, but not a null document or item.</summary>
    private static T Required<T>(T? value) => value ?? throw new JsonException("A value is null.");

    private static ModeReport? Checked(ModeReport? search) =>
        search is null
            ? null
            : search with
            {
                Modes = [.. search.Modes.Select(Required)],
                DifferIn = Texts(search.DifferIn),
            };

    private static string[] Texts(IReadOnlyList<string>? texts) => [.. (texts ?? []).Select(Required)];

    /// <summary>All that a file of a later format is sure to have.</summary>
    private sealed record Stamp(int Format, string? Version = null);

    private sealed record Head(
        int Format,
        string Version,
        string Study,
        IReadOnlyDictionary<string, string> Inputs,
        long Seed,
        RunSettings Settings,
        string Verdict
    );

    private sealed record RunSettings(
        int Ess,
        IReadOnlyList<int> EarlierEss,
        int Chains,
        int Threads,
        string Sampler,
        double MaxTime,
        bool Report,
        IReadOnlyList<string> Set,
        int TableRules = LegacyTableRules
    );

    private sealed class Ending
    {
        public required string? Reason { get; init; }

        public required IReadOnlyList<string> Warnings { get; init; }

        public IReadOnlyList<string>? Notes { get; init; }

        public IReadOnlyList<string>? R0Notes { get; init; }

        public required IReadOnlyList<string> Trust { get; init; }

        public required Seconds Timings { get; init; }

        public required Counts Proposals { get; init; }

        public required Counts SolverFailures { get; init; }

        public int? Draws { get; init; }

        public required int Thin { get; init; }

        public required Dictionary<string, Tally> Acceptance { get; init; }

        public PathReport? Hamiltonian { get; init; }

        public ModeReport? ModeSearch { get; init; }

        public required BestPoint LeastSquares { get; init; }
    }

    private sealed record Seconds(double Warmup, double Sampling, double Total);

    private sealed record Counts(long Warmup, long Sampling);

    private sealed record Tally(long Proposed, long Accepted)
    {
        public double Rate => (double)Accepted / Proposed;
    }

    private sealed record BestPoint(IReadOnlyDictionary<string, double> Estimates, IReadOnlyList<string> Notes);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        AllowDuplicateProperties = false,
        Converters = [typeof(NumberOrNull)]
    )]
    [JsonSerializable(typeof(Stamp))]
    [JsonSerializable(typeof(Head))]
    [JsonSerializable(typeof(Ending))]
    private sealed partial class Json : JsonSerializerContext;
}

using System.Text.Json.Nodes;
using HepBayes.Sampling;

namespace HepBayes.Runs;

/// <summary>How a run ended, as run.json records it.</summary>
/// <param name="Reason">Why it has not converged; null if it has.</param>
/// <param name="Thin">A chain's proposals for each draw kept.</param>
internal sealed record RunOutcome(
    string? Reason,
    IReadOnlyList<string> Warnings,
    int Thin,
    Effort Warmup,
    Effort Sampling,
    IReadOnlyList<MoveAcceptance> Acceptance
)
{
    public bool Converged => Reason is null;

    /// <summary>What was skipped, reordered or assumed in reading the study's tables.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Sentences that belong beside R0. Those that are warnings are among the warnings too.</summary>
    public IReadOnlyList<string> R0Notes { get; init; } = [];

    /// <summary>Sentences on what the data determine and how far the answer can be trusted.</summary>
    public IReadOnlyList<string> Trust { get; init; } = [];

    /// <summary>The least-squares point for every quantity that has one.</summary>
    public IReadOnlyDictionary<string, double> LeastSquares { get; init; } = new Dictionary<string, double>();

    /// <summary>What to know about that point, such as that others fit equally well.</summary>
    public IReadOnlyList<string> LeastSquaresNotes { get; init; } = [];

    public double TotalSeconds { get; init; }

    /// <summary>The rows of draws.csv, by which a file that was cut short is known.</summary>
    public int? Draws { get; init; }

    public static RunOutcome Of(SamplerResult result, IReadOnlyList<string> warnings) =>
        new(result.Reason, warnings, result.Thin, result.Warmup, result.Sampling, result.Acceptance)
        {
            Draws = result.Draws,
        };

    public static RunOutcome From(JsonObject root)
    {
        Effort EffortOf(string phase) =>
            new(
                (long)root["proposals"]![phase]!,
                (long)root["solver_failures"]![phase]!,
                TimeSpan.FromSeconds((double)root["timings"]![phase]!)
            );
        var moves = root["acceptance"]!
            .AsObject()
            .Select(move => new MoveAcceptance(
                move.Key,
                (long)move.Value!["proposed"]!,
                (long)move.Value["accepted"]!
            ));
        return new(
            (string?)root["reason"],
            Texts(root["warnings"]!),
            (int)root["thin"]!,
            EffortOf("warmup"),
            EffortOf("sampling"),
            [.. moves]
        )
        {
            Draws = (int?)root["draws"],
            Notes = root["notes"] is { } notes ? Texts(notes) : [],
            R0Notes = root["r0_notes"] is { } r0Notes ? Texts(r0Notes) : [],
            Trust = Texts(root["trust"]!),
            LeastSquares = root["least_squares"]!["estimates"]!
                .AsObject()
                .ToDictionary(entry => entry.Key, entry => (double?)entry.Value ?? double.NaN),
            LeastSquaresNotes = Texts(root["least_squares"]!["notes"]!),
            TotalSeconds = (double)root["timings"]!["total"]!,
        };
    }

    public static string[] Texts(JsonNode array) => [.. array.AsArray().Select(text => text!.GetValue<string>())];

    public void AddTo(JsonObject root)
    {
        root["verdict"] = Converged ? "converged" : "not converged";
        root["reason"] = Reason;
        root["warnings"] = JsonText.Array(Warnings);
        root["notes"] = JsonText.Array(Notes);
        root["r0_notes"] = JsonText.Array(R0Notes);
        root["trust"] = JsonText.Array(Trust);
        root["timings"] = JsonText.Map(
            ["warmup", "sampling", "total"],
            new[] { Warmup.Time.TotalSeconds, Sampling.Time.TotalSeconds, TotalSeconds }.Select(s => Math.Round(s, 3))
        );
        root["proposals"] = new JsonObject { ["warmup"] = Warmup.Proposals, ["sampling"] = Sampling.Proposals };
        root["solver_failures"] = new JsonObject
        {
            ["warmup"] = Warmup.SolverFailures,
            ["sampling"] = Sampling.SolverFailures,
        };
        root["draws"] = Draws;
        root["thin"] = Thin;
        root["acceptance"] = JsonText.Map(
            Acceptance.Select(move =>
                (
                    move.Move,
                    (JsonNode?)
                        new JsonObject
                        {
                            ["proposed"] = move.Proposed,
                            ["accepted"] = move.Accepted,
                            ["rate"] = JsonText.Number(move.Rate),
                        }
                )
            )
        );
        root["least_squares"] = new JsonObject
        {
            ["estimates"] = JsonText.Map(LeastSquares.Keys, LeastSquares.Values),
            ["notes"] = JsonText.Array(LeastSquaresNotes),
        };
    }
}

using System.Text.Json;
using System.Text.Json.Nodes;
using HepBayes.Errors;

namespace HepBayes.Analysis.Calibration;

internal enum ReplicateStatus
{
    Converged,

    /// <summary>The sampler ran out of time. Its ranks count all the same, since leaving out the hard cases would flatter it.</summary>
    NotConverged,

    /// <summary>There is no posterior: the data could not be simulated or fitted, or the result is missing.</summary>
    Failed,
}

/// <summary>The central 50% and 95% intervals of one method.</summary>
internal sealed record Intervals(double Lower95, double Lower50, double Upper50, double Upper95)
{
    public bool Covers50(double value) => Lower50 <= value && value <= Upper50;

    public bool Covers95(double value) => Lower95 <= value && value <= Upper95;
}

/// <param name="Rank">How many of <see cref="Replicate.RankedDraws"/> posterior draws lie below the truth.</param>
internal sealed record RankedTruth(string Name, double Truth, int Rank, Intervals Posterior);

/// <summary>What one simulated data set showed. Numbers are finite or NaN, so the JSON text gives back exactly the same result.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Reason">Why it failed or did not converge.</param>
/// <param name="Bootstrap">Least squares' intervals for R0, if they could be had.</param>
internal sealed record Replicate(
    int Number,
    ReplicateStatus Status,
    string? Reason,
    IReadOnlyList<RankedTruth> Quantities,
    Intervals? Bootstrap
)
{
    /// <summary>A rank is one of 100 equally likely values.</summary>
    public const int RankedDraws = 99;

    public string StatusWord => Words[(int)Status];

    private static string[] Words => ["converged", "not converged", "failed"];

    public static Replicate Failure(int number, string reason) => new(number, ReplicateStatus.Failed, reason, [], null);

    /// <summary>Reads what <see cref="ToJson"/> wrote. Anything else is an <see cref="InputException"/> that names the file.</summary>
    public static Replicate FromJson(string json, string file)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            var root = document.RootElement;
            var (status, bootstrap) = (
                Array.IndexOf(Words, root.GetProperty("status").GetString()),
                root.GetProperty("bootstrap")
            );
            return new(
                root.GetProperty("replicate").GetInt32(),
                status >= 0 ? (ReplicateStatus)status : throw new JsonException(),
                root.GetProperty("reason").GetString(),
                [.. root.GetProperty("quantities").EnumerateArray().Select(ReadQuantity)],
                bootstrap.ValueKind == JsonValueKind.Null ? null : ReadIntervals(bootstrap)
            );
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException(
                ErrorCode.DamagedReplicate,
                new(file),
                "This is not a whole calibration replicate.",
                "Delete the file, and run the replicate again."
            );
        }
    }

    public string ToJson() =>
        new JsonObject
        {
            ["replicate"] = Number,
            ["status"] = StatusWord,
            ["reason"] = Reason,
            ["quantities"] = new JsonArray([
                .. Quantities.Select(q => new JsonObject
                {
                    ["name"] = q.Name,
                    ["truth"] = Write(q.Truth),
                    ["rank"] = q.Rank,
                    ["posterior"] = Write(q.Posterior),
                }),
            ]),
            ["bootstrap"] = Bootstrap is null ? null : Write(Bootstrap),
        }.ToJsonString() + "\n";

    private static JsonValue? Write(double value) => double.IsFinite(value) ? JsonValue.Create(value) : null;

    private static JsonArray Write(Intervals ends) =>
        new(Write(ends.Lower95), Write(ends.Lower50), Write(ends.Upper50), Write(ends.Upper95));

    private static double Read(JsonElement number) =>
        number.ValueKind == JsonValueKind.Null ? double.NaN : number.GetDouble();

    private static Intervals ReadIntervals(JsonElement ends) =>
        ends.GetArrayLength() == 4
            ? new(Read(ends[0]), Read(ends[1]), Read(ends[2]), Read(ends[3]))
            : throw new JsonException();

    private static RankedTruth ReadQuantity(JsonElement q) =>
        new(
            q.GetProperty("name").GetString() ?? throw new JsonException(),
            Read(q.GetProperty("truth")),
            q.GetProperty("rank").GetInt32() is >= 0 and <= RankedDraws and var rank ? rank : throw new JsonException(),
            ReadIntervals(q.GetProperty("posterior"))
        );
}

using System.Text.Json.Serialization;

namespace HepBayes.Analysis.Calibration;

[JsonConverter(typeof(JsonStringEnumConverter<ReplicateStatus>))]
internal enum ReplicateStatus
{
    [JsonStringEnumMemberName("converged")]
    Converged,

    /// <summary>
    /// The sampler ran out of time. Its ranks count all the same, since leaving out the hard cases would flatter it.
    /// </summary>
    [JsonStringEnumMemberName("not converged")]
    NotConverged,

    /// <summary>There is no posterior: the data could not be simulated or fitted, or the result is missing.</summary>
    [JsonStringEnumMemberName("failed")]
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

/// <summary>
/// What one simulated data set showed. Numbers are finite or NaN, so the JSON text gives back exactly the same result.
/// </summary>
/// <param name="Number">From 1.</param>
/// <param name="Reason">Why it failed or did not converge.</param>
/// <param name="Bootstrap">Least squares' intervals for R0, if they could be had.</param>
internal sealed record Replicate(
    [property: JsonPropertyName("replicate")] int Number,
    ReplicateStatus Status,
    string? Reason,
    IReadOnlyList<RankedTruth> Quantities,
    Intervals? Bootstrap
)
{
    /// <summary>A rank is one of 100 equally likely values.</summary>
    public const int RankedDraws = 99;

    [JsonIgnore]
    public string StatusWord =>
        Status switch
        {
            ReplicateStatus.Converged => "converged",
            ReplicateStatus.NotConverged => "not converged",
            _ => "failed",
        };

    public static Replicate Failure(int number, string reason) => new(number, ReplicateStatus.Failed, reason, [], null);
}

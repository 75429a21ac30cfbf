using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using HepBayes.Formats;

namespace HepBayes.Runs.Batching;

[JsonConverter(typeof(JsonStringEnumConverter<BatchVerdict>))]
internal enum BatchVerdict
{
    [JsonStringEnumMemberName("converged")]
    Converged,

    [JsonStringEnumMemberName("not converged")]
    NotConverged,

    /// <summary>The run has no results yet, and can be resumed.</summary>
    [JsonStringEnumMemberName("unfinished")]
    Unfinished,

    [JsonStringEnumMemberName("failed")]
    Failed,
}

/// <summary>How one run of a batch ended: its line of the combined table. A figure that it lacks is NaN.</summary>
/// <param name="Reason">Why it has not converged; null if it has.</param>
internal sealed record BatchRow(BatchVerdict Verdict, string? Reason)
{
    /// <summary>The posterior median.</summary>
    [JsonPropertyName("R0")]
    public double R0 { get; init; } = double.NaN;

    [JsonPropertyName("R0_q2.5")]
    public double R0Lower { get; init; } = double.NaN;

    [JsonPropertyName("R0_q97.5")]
    public double R0Upper { get; init; } = double.NaN;

    [JsonPropertyName("P(R0>1)")]
    public double ProbabilityAboveOne { get; init; } = double.NaN;

    [JsonPropertyName("least_squares_R0")]
    public double LeastSquaresR0 { get; init; } = double.NaN;

    [JsonPropertyName("published_R0")]
    public double PublishedR0 { get; init; } = double.NaN;

    public double MinEss { get; init; } = double.NaN;

    public double MaxRhat { get; init; } = double.NaN;

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The run's summary.csv, by quantity and then by column.</summary>
    public Dictionary<string, Dictionary<string, double>> Summary { get; init; } = [];

    /// <summary>Whether it failed by a bug in HepBayes, and not by its input or its machine.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsFault { get; init; }

    [JsonIgnore]
    public string VerdictWord => (string)JsonSerializer.SerializeToNode(Verdict, BatchJson.Default.BatchVerdict)!;

    public static BatchRow Of(FinishedRun run)
    {
        var name = run.Study.Model.R0Name;
        var r0 = run.Study.Model.HasR0 ? run.SummaryOf(name) : null;
        return new(run.Outcome.Converged ? BatchVerdict.Converged : BatchVerdict.NotConverged, run.Outcome.Reason)
        {
            R0 = r0?.Median ?? double.NaN,
            R0Lower = r0?.Q2_5 ?? double.NaN,
            R0Upper = r0?.Q97_5 ?? double.NaN,
            ProbabilityAboveOne = run.Reproduction?.ChanceAboveOne ?? double.NaN,
            LeastSquaresR0 = run.Outcome.LeastSquares.GetValueOrDefault(name, double.NaN),
            PublishedR0 = run.Study.Published.FirstOrDefault(figure => figure.Name == name)?.Value ?? double.NaN,
            MinEss = run.MinEss,
            MaxRhat = run.MaxRhat,
            Warnings = run.Outcome.Warnings,
            Summary = run.Summaries.ToDictionary(
                summary => summary.Name,
                summary => DrawsFile.SummaryColumns.Skip(1).Zip(DrawsFile.Figures(summary)).ToDictionary()
            ),
        };
    }

    public static BatchRow Parse(string json) => JsonSerializer.Deserialize(json, BatchJson.Default.BatchRow)!;

    public JsonObject ToJson() => JsonSerializer.SerializeToNode(this, BatchJson.Default.BatchRow)!.AsObject();
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    Converters = [typeof(NumberOrNull)]
)]
[JsonSerializable(typeof(BatchRow))]
internal sealed partial class BatchJson : JsonSerializerContext;

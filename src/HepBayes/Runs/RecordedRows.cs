using System.Text.Json;
using System.Text.Json.Serialization;
using HepBayes.Language;

namespace HepBayes.Runs;

/// <summary>
/// The rows that a run recorded in its check of the fit. They show up a table that the first release misread in a way
/// that is not kept, as when it took a column of rates for the cases beside it.
/// </summary>
internal static partial class RecordedRows
{
    /// <summary>A warning if the run was fitted to other rows than the study now has; else null.</summary>
    public static string? Mismatch(RunFolder folder, RunManifest manifest, StudyDefinition study)
    {
        var recorded = manifest.HasLegacyTables ? Read(Path.Combine(folder.Analyses, "fit-to-data.json")) : null;
        bool Differs(Series series) =>
            recorded?.GetValueOrDefault(series.Name) is { } rows
            && !rows.SequenceEqual(series.Rows.Select(row => new Observation(row.At, row.Columns[series.Column])));
        return study.Series.FirstOrDefault(Differs) is { } changed
            ? $"{changed.Table.Name}: This run was fitted to other rows of {changed.Name} than the table is now found "
                + "to hold, so its posterior does not describe them. analyses/fit-to-data.csv lists what was fitted. "
                + "Fit the study again."
            : null;
    }

    /// <summary>Null if the run has no such record, or the user has made something else of it.</summary>
    private static Dictionary<string, Observation[]>? Read(string file)
    {
        try
        {
            return File.Exists(file)
                ? JsonSerializer.Deserialize(
                    File.ReadAllText(file),
                    RecordJson.Default.DictionaryStringObservationArray
                )
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Observation(double Time, double Observed);

    [JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
    [JsonSerializable(typeof(Dictionary<string, Observation[]>))]
    private sealed partial class RecordJson : JsonSerializerContext;
}

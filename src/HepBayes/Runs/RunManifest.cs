using System.Text.Json.Nodes;
using HepBayes.Sampling;

namespace HepBayes.Runs;

/// <summary>What run.json holds: how to repeat the run, and how it ended.</summary>
/// <param name="Study">The study's file in the folder's inputs.</param>
/// <param name="Set">Each <c>name=value</c> that the study was loaded with.</param>
internal sealed record RunManifest(string Study, IReadOnlyList<string> Set, SamplerSettings Settings)
{
    public const int Format = 1;

    public static string ToolVersion { get; } = typeof(RunManifest).Assembly.GetName().Version!.ToString(3);

    /// <summary>The version of the tool that made the draws.</summary>
    public string Version { get; init; } = ToolVersion;

    /// <summary>Whether the fit draws figures and writes report.html.</summary>
    public bool Report { get; init; } = true;

    /// <summary>
    /// Whether the first release began the run, so that its tables need a <see cref="Data.LegacyReading"/>.
    /// </summary>
    public bool HasLegacyTables { get; init; }

    /// <summary>The checksum of each file in the folder's inputs.</summary>
    public IReadOnlyDictionary<string, string> Inputs { get; init; } = new Dictionary<string, string>();

    /// <summary>The ESS that was asked for at first and at each later change, up to the present one.</summary>
    public IReadOnlyList<int> EarlierEss { get; init; } = [];

    /// <summary>
    /// The rising ESS values that the run reaches in turn. One that was later lowered is not among them.
    /// </summary>
    public IReadOnlyList<int> Goals =>
        [.. EarlierEss.Where((ess, i) => ess < EarlierEss.Skip(i + 1).Append(Settings.Ess).Min()), Settings.Ess];

    /// <summary>Null until the run has written its results.</summary>
    public RunOutcome? Outcome { get; init; }

    /// <summary>For a run that has not begun.</summary>
    public static RunManifest Of(RunInputs inputs, IReadOnlyList<string> set, SamplerSettings settings) =>
        new(inputs.StudyFile, set, settings) { Inputs = inputs.Checksums };

    public static RunManifest Parse(string json, string file) => ManifestJson.Parse(json, file);

    public RunManifest WithEss(int ess) =>
        ess == Settings.Ess
            ? this
            : this with
            {
                Settings = Settings with { Ess = ess },
                EarlierEss = [.. EarlierEss, Settings.Ess],
            };

    public JsonObject ToJson() => ManifestJson.ToJson(this);
}

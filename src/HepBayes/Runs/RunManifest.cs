using System.Text.Json;
using System.Text.Json.Nodes;
using HepBayes.Errors;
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

    public static RunManifest Parse(string json, string file)
    {
        try
        {
            var root = JsonNode.Parse(json)!.AsObject();
            if ((int)root["format"]! is > Format and var format)
            {
                throw new InputException(
                    ErrorCode.NewerFormat,
                    new(file),
                    $"This run has format {format}, written by HepBayes {root["version"]}. "
                        + $"This is {ToolVersion}, which reads up to format {Format}.",
                    "Upgrade HepBayes."
                );
            }

            var settings = root["settings"]!;
            var sampler = new SamplerSettings
            {
                Seed = (long)root["seed"]!,
                Ess = (int)settings["ess"]!,
                Chains = (int)settings["chains"]!,
                Threads = (int)settings["threads"]!,
                Kind = Enum.Parse<SamplerKind>((string)settings["sampler"]!, ignoreCase: true),
                MaxTime = TimeSpan.FromSeconds((double)settings["max_time"]!),
            };
            if (sampler is not { Ess: > 0, Threads: > 0, Chains: > 0 and <= SamplerSettings.MaxChains })
            {
                throw new FormatException("A setting is out of range.");
            }

            return new(Path.GetFileName((string)root["study"]!), RunOutcome.Texts(settings["set"]!), sampler)
            {
                Version = (string)root["version"]!,
                Inputs = root["inputs"]!.AsObject().ToDictionary(file => file.Key, file => (string)file.Value!),
                EarlierEss = [.. settings["earlier_ess"]!.AsArray().Select(ess => Math.Max(1, (int)ess!))],
                Report = (bool)settings["report"]!,
                Outcome = (string)root["verdict"]! == "unfinished" ? null : RunOutcome.From(root),
            };
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or InvalidOperationException
                        or NullReferenceException
                        or ArgumentException
                        or FormatException
                        or OverflowException
            )
        {
            throw new InputException(
                ErrorCode.DamagedRun,
                new(file),
                "This is not the run.json that HepBayes wrote.",
                "Restore it from a copy, or fit the study in inputs/ again."
            );
        }
    }

    public RunManifest WithEss(int ess) =>
        ess == Settings.Ess
            ? this
            : this with
            {
                Settings = Settings with { Ess = ess },
                EarlierEss = [.. EarlierEss, Settings.Ess],
            };

    public JsonObject ToJson()
    {
        var root = new JsonObject
        {
            ["format"] = Format,
            ["version"] = Version,
            ["study"] = Study,
            ["inputs"] = JsonText.Map(Inputs.Select(file => (file.Key, (JsonNode?)file.Value))),
            ["seed"] = Settings.Seed,
            ["settings"] = new JsonObject
            {
                ["ess"] = Settings.Ess,
                ["earlier_ess"] = JsonText.Array(EarlierEss.Select(ess => (double)ess)),
                ["chains"] = Settings.Chains,
                ["threads"] = Settings.Threads,
                ["sampler"] = Settings.Kind.ToString().ToLowerInvariant(),
                ["max_time"] = Settings.MaxTime.TotalSeconds,
                ["report"] = Report,
                ["set"] = JsonText.Array(Set),
            },
            ["verdict"] = "unfinished",
        };
        Outcome?.AddTo(root);
        return root;
    }
}

using System.Text.Json.Nodes;
using HepBayes.Analysis.Calibration;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Runs;

namespace HepBayes.Cli;

/// <summary>
/// A calibration's replicates as jobs for Slurm. A job holds all that its result depends on, so an earlier result can stand.
/// </summary>
internal sealed class CalibrationJobs
{
    public const string Kind = "replicate";

    private const string Study = "study",
        Truth = "truth";

    private CalibrationJob? calibration;

    /// <summary>The replicates that were done, or null if the command was stopped.</summary>
    /// <param name="set">The <c>--set</c> values that the study was loaded with.</param>
    public static Replicate[]? OnCluster(
        CalibrationJob job,
        IReadOnlyList<string> set,
        int count,
        SlurmRunner slurm,
        Terminal terminal
    )
    {
        using var interruption = new Interruption(terminal);
        Directory.CreateDirectory(slurm.Folder);
        using var held = new FolderLock(slurm.Folder);
        var results = ProgressBar.While(terminal, progress =>
        {
            slurm.AwaitEarlier(progress, interruption);
            var shared = new JsonObject
            {
                [Study] = Copy(job.Study, Study, set),
                [Truth] = job.Truth is null ? null : Copy(job.Truth, Truth, []),
                ["refits"] = job.Settings.Refits,
                ["criterion"] = job.Settings.Criterion.ToString(),
            };
            var jobs = Enumerable
                .Range(1, count)
                .Select(number => new JsonObject { ["replicate"] = number, ["of"] = shared.DeepClone() });
            return slurm.Run(Kind, [.. jobs], progress, interruption, keepEarlier: true);
        });
        Replicate Collect(JsonObject? result, int i) =>
            result is null
                ? Replicate.Failure(i + 1, slurm.WhyMissing(i))
                : Replicate.FromJson(result.ToJsonString(), slurm.Folder);
        return interruption.Token.IsCancellationRequested ? null : [.. results.Select(Collect)];

        JsonObject Copy(StudyDefinition study, string role, IReadOnlyList<string> settings)
        {
            var inputs = RunInputs.Of(study.Sources, study.Name + ".hb");
            inputs.Write(FolderOf(slurm.Folder, role));
            return new RunManifest(study.Name + ".hb", settings, job.Settings.Sampler with { Threads = 1 })
            {
                Inputs = inputs.Checksums,
            }.ToJson();
        }
    }

    /// <summary>One job of a Slurm task, which starts in the jobs' folder. The studies are compiled once for all its jobs.</summary>
    public JsonObject Work(JsonObject job) =>
        JsonNode.Parse((calibration ??= Load(job["of"]!)).Run((int)job["replicate"]!).ToJson())!.AsObject();

    private static RunFolder FolderOf(string parent, string role) => new(Path.Combine(parent, "slurm." + role));

    private static CalibrationJob Load(JsonNode shared)
    {
        RunManifest Manifest(string role) => RunManifest.Parse(shared[role]!.ToJsonString(), role);
        StudyDefinition Loaded(string role) => FolderOf("..", role).LoadStudy(Manifest(role));
        var settings = new CalibrationSettings(
            Manifest(Study).Settings,
            (int)shared["refits"]!,
            Enum.Parse<Criterion>((string)shared["criterion"]!)
        );
        return new(Loaded(Study), settings, shared[Truth] is null ? null : Loaded(Truth));
    }
}

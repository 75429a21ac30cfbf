using System.Text.Json;
using System.Text.Json.Nodes;
using HepBayes.Analysis.Calibration;
using HepBayes.Errors;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Runs;
using HepBayes.Workflows.Jobs;

namespace HepBayes.Workflows.Calibrations;

/// <param name="Study">The manifest of the study's copy in the shared folder.</param>
/// <param name="Truth">That of the study to simulate from, if it is another.</param>
internal sealed record PackedCalibration(JsonObject Study, JsonObject? Truth, int Refits, string Criterion);

internal sealed record PackedReplicate(int Replicate, PackedCalibration Of);

/// <summary>The replicates of a calibration. Job 0 is replicate 1.</summary>
/// <param name="set">Each <c>name=value</c> that the study was loaded with.</param>
internal sealed class CalibrationJobs(
    CalibrationJob calibration,
    IReadOnlyList<string> set,
    int count,
    CancellationToken cancellation
) : IJobs<Replicate>
{
    public const string KindName = "replicate";

    private const string StudyFolder = "slurm.study";
    private const string TruthFolder = "slurm.truth";

    public string Kind => KindName;

    public string Stage => "Fitting simulated data";

    public int Count => count;

    public bool IsSelfContained => true;

    public static string ToJson(Replicate replicate) => JsonSerializer.Serialize(replicate, JobJson.Default.Replicate);

    public static Replicate FromJson(string json, string file)
    {
        try
        {
            var replicate = JsonSerializer.Deserialize(json, JobJson.Default.Replicate);
            return replicate is not null && replicate.Quantities.All(IsRanked) ? replicate : throw new JsonException();
        }
        catch (JsonException)
        {
            throw new InputException(
                ErrorCode.DamagedReplicate,
                new(file),
                "This is not a whole calibration replicate.",
                "Delete the file, and run the replicate again."
            );
        }

        static bool IsRanked(RankedTruth? quantity) => quantity is { Rank: >= 0 and <= Replicate.RankedDraws };
    }

    public bool IsDone(int job) => false;

    public Replicate Run(int job, int threads) => calibration.Run(job + 1, cancellation);

    public JsonElement[] Pack(IReadOnlyList<int> jobs, string sharedFolder)
    {
        var (sampler, refits, criterion) = calibration.Settings;
        JsonObject Copy(StudyDefinition study, string folder, IReadOnlyList<string> values)
        {
            var inputs = RunInputs.Of(study);
            inputs.Write(new(Path.Combine(sharedFolder, folder)));
            return RunManifest.Of(inputs, values, sampler with { Threads = 1 }).ToJson();
        }

        var truth = calibration.Truth is null ? null : Copy(calibration.Truth, TruthFolder, []);
        var shared = new PackedCalibration(Copy(calibration.Study, StudyFolder, set), truth, refits, $"{criterion}");
        return
        [
            .. jobs.Select(job =>
                JsonSerializer.SerializeToElement(new(job + 1, shared), JobJson.Default.PackedReplicate)
            ),
        ];
    }

    public Replicate Unpack(string json, string file) => FromJson(json, file);

    public Replicate Lost(int job, string reason) => Replicate.Failure(job + 1, reason);

    /// <summary>Does the packed jobs of one Slurm task, and compiles the studies once for them all.</summary>
    internal sealed class Worker
    {
        private CalibrationJob? calibration;

        public string Work(JsonElement job, CancellationToken cancellation)
        {
            var packed = job.Deserialize(JobJson.Default.PackedReplicate)!;
            calibration ??= Load(packed.Of);
            return ToJson(calibration.Run(packed.Replicate, cancellation));
        }

        private static CalibrationJob Load(PackedCalibration packed)
        {
            var (study, manifest) = Open(StudyFolder, packed.Study);
            var truth = packed.Truth is null ? null : Open(TruthFolder, packed.Truth).Study;
            return new(study, new(manifest.Settings, packed.Refits, Enum.Parse<Criterion>(packed.Criterion)), truth);
        }

        private static (StudyDefinition Study, RunManifest Manifest) Open(string folder, JsonObject json)
        {
            var manifest = RunManifest.Parse(json.ToJsonString(), folder);
            return (new RunFolder(Path.Combine("..", folder)).LoadStudy(manifest), manifest);
        }
    }
}

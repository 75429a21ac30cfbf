using System.Text.Json.Serialization;
using HepBayes.Analysis.Calibration;
using HepBayes.Formats;
using HepBayes.Workflows.Batches;
using HepBayes.Workflows.Calibrations;
using HepBayes.Workflows.Jobs;

namespace HepBayes.Workflows;

/// <summary>The JSON that passes between a workflow and its Slurm tasks.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    WriteIndented = true,
    NewLine = "\n",
    Converters = [typeof(NumberOrNull), typeof(IntervalsAsArray)]
)]
[JsonSerializable(typeof(JobPlan))]
[JsonSerializable(typeof(PackedRun))]
[JsonSerializable(typeof(PackedReplicate))]
[JsonSerializable(typeof(Replicate))]
[JsonSerializable(typeof(double[]))]
internal sealed partial class JobJson : JsonSerializerContext;

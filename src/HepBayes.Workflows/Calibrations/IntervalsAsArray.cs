using System.Text.Json;
using System.Text.Json.Serialization;
using HepBayes.Analysis.Calibration;

namespace HepBayes.Workflows.Calibrations;

/// <summary>The four ends, from the lowest.</summary>
internal sealed class IntervalsAsArray : JsonConverter<Intervals>
{
    public override Intervals Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonSerializer.Deserialize(ref reader, JobJson.Default.DoubleArray) is [_, _, _, _] ends
            ? new(ends[0], ends[1], ends[2], ends[3])
            : throw new JsonException();

    public override void Write(Utf8JsonWriter writer, Intervals value, JsonSerializerOptions options)
    {
        double[] ends = [value.Lower95, value.Lower50, value.Upper50, value.Upper95];
        JsonSerializer.Serialize(writer, ends, JobJson.Default.DoubleArray);
    }
}

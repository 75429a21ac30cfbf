using System.Text.Json;
using System.Text.Json.Serialization;
using HepBayes.Formats;

namespace HepBayes.Workbench;

/// <summary>Long lists of numbers for a page, after a head that describes them.</summary>
internal sealed record Arrays(object Head, IReadOnlyList<double[]> Values);

/// <summary>The JSON that passes between the pages, the server and its worker. It is ASCII, on one line.</summary>
internal static class Wire
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new NumberOrNull(), new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, false) },
    };

    public static string Write(object value) => JsonSerializer.Serialize(value, Options);

    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException("The value is null.");
}

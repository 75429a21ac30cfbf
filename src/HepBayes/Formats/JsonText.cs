using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HepBayes.Formats;

/// <summary>Builds and writes JSON without reflection. JSON has no NaN or infinity, so those become null.</summary>
internal static class JsonText
{
    public static JsonNode? Number(double? value) =>
        value is { } finite && double.IsFinite(finite) ? JsonValue.Create(finite) : null;

    public static JsonArray Array(IEnumerable<JsonNode?> items) => new([.. items]);

    public static JsonArray Array(IEnumerable<double> values) => Array(values.Select(value => Number(value)));

    public static JsonArray Array(IEnumerable<string> texts) =>
        Array(texts.Select(text => (JsonNode?)JsonValue.Create(text)));

    public static JsonObject Map(IEnumerable<(string Name, JsonNode? Value)> entries) =>
        new(entries.Select(entry => KeyValuePair.Create(entry.Name, entry.Value)));

    public static JsonObject Map(IEnumerable<string> names, IEnumerable<double> values) =>
        Map(names.Zip(values, (name, value) => (name, Number(value))));

    public static string Write(JsonNode node)
    {
        using var bytes = new MemoryStream();
        using (
            var writer = new Utf8JsonWriter(
                bytes,
                new()
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            node.WriteTo(writer);
        }

        return Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length) + "\n";
    }
}

using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using HepBayes.Errors;

namespace HepBayes.Reporting;

/// <summary>One part of a <see cref="Section"/>. All text is plain: whoever shows it does the escaping.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(ParagraphBlock), "paragraph")]
[JsonDerivedType(typeof(WarningBlock), "warning")]
[JsonDerivedType(typeof(PreformattedBlock), "preformatted")]
[JsonDerivedType(typeof(FigureBlock), "figure")]
[JsonDerivedType(typeof(TableBlock), "table")]
internal abstract record SectionBlock;

internal sealed record ParagraphBlock(string Text) : SectionBlock;

internal sealed record WarningBlock(string Text) : SectionBlock;

/// <summary>Text whose spaces and line breaks matter, such as a formula or a command.</summary>
internal sealed record PreformattedBlock(string Text) : SectionBlock;

/// <summary>A figure in the run's plots folder, by the stem that saving it returned.</summary>
internal sealed record FigureBlock([property: JsonPropertyOrder(1)] string Stem, string Caption) : SectionBlock;

/// <summary>A column's heading. Numeric columns are aligned to the right.</summary>
internal sealed record TableColumn(string Header, bool Numeric = false);

/// <summary>Rows of formatted cells, one cell for each column.</summary>
[method: JsonConstructor]
internal sealed record TableBlock(
    string Caption,
    string[] Header,
    bool[] Numeric,
    IReadOnlyList<IReadOnlyList<string>> Rows
) : SectionBlock
{
    public TableBlock(
        IReadOnlyList<TableColumn> columns,
        IReadOnlyList<IReadOnlyList<string>> rows,
        string caption = ""
    )
        : this(caption, [.. columns.Select(c => c.Header)], [.. columns.Select(c => c.Numeric)], rows) { }

    public IReadOnlyList<IReadOnlyList<string>> Rows { get; } =
        Rows.Append(Header).All(row => row?.Count == Numeric.Length && !row.Contains(null))
            ? Rows
            : throw new ArgumentException("Every row needs one cell for each column.", nameof(Rows));

    /// <summary>The usual table: names in the first column and numbers in the rest.</summary>
    public static TableBlock OfNumbers(
        IEnumerable<string> header,
        IEnumerable<IReadOnlyList<string>> rows,
        string caption = ""
    ) => new([.. header.Select((text, index) => new TableColumn(text, Numeric: index > 0))], [.. rows], caption);
}

/// <summary>
/// What a command has to say, in the one shape that the terminal, the run folder and the report all take.
/// </summary>
internal sealed record Section(string Id, string Title, IReadOnlyList<SectionBlock> Blocks)
{
    private static readonly JsonTypeInfo<Section> Json = new SectionJsonContext(
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            WriteIndented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            AllowOutOfOrderMetadataProperties = true,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
        }
    ).Section;

    public string ToJson() => JsonSerializer.Serialize(this, Json) + "\n";

    /// <summary>
    /// Reads what <see cref="ToJson"/> wrote. Anything else is an <see cref="InputException"/> that names the file.
    /// </summary>
    public static Section FromJson(string json, string file)
    {
        try
        {
            return JsonSerializer.Deserialize(json, Json) is { } section && !section.Blocks.Contains(null)
                ? section
                : throw new JsonException("A section or block is null.");
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or ArgumentException)
        {
            throw new InputException(
                ErrorCode.DamagedSection,
                new Place(file),
                "This saved part of the report is damaged, or was written by a newer version.",
                "Run the analysis that wrote it again, or delete the file."
            );
        }
    }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Section))]
internal sealed partial class SectionJsonContext : JsonSerializerContext;

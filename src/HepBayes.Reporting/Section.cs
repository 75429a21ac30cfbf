using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using HepBayes.Errors;

namespace HepBayes.Reporting;

/// <summary>One part of a <see cref="Section"/>. All text is plain: whoever shows it does the escaping.</summary>
internal abstract record Block;

internal sealed record ParagraphBlock(string Text) : Block;

internal sealed record WarningBlock(string Text) : Block;

/// <summary>Text whose spaces and line breaks matter, such as a formula or a command.</summary>
internal sealed record PreformattedBlock(string Text) : Block;

/// <summary>A figure in the run's plots folder, by the stem that saving it returned.</summary>
internal sealed record FigureBlock(string Stem, string Caption) : Block;

/// <summary>A column's heading. Numeric columns are aligned to the right.</summary>
internal sealed record TableColumn(string Header, bool Numeric = false);

/// <summary>Rows of formatted cells, one cell for each column.</summary>
internal sealed record TableBlock(
    IReadOnlyList<TableColumn> Columns,
    IReadOnlyList<IReadOnlyList<string>> Rows,
    string Caption = ""
) : Block
{
    public IReadOnlyList<IReadOnlyList<string>> Rows { get; } =
        Rows.All(row => row.Count == Columns.Count)
            ? Rows
            : throw new ArgumentException("Every row needs one cell for each column.", nameof(Rows));

    /// <summary>The usual table: names in the first column and numbers in the rest.</summary>
    public static TableBlock OfNumbers(
        IEnumerable<string> header,
        IEnumerable<IReadOnlyList<string>> rows,
        string caption = ""
    ) => new([.. header.Select((text, index) => new TableColumn(text, Numeric: index > 0))], [.. rows], caption);
}

/// <summary>What a command has to say, in the one shape that the terminal, the run folder and the report all take.</summary>
internal sealed record Section(string Id, string Title, IReadOnlyList<Block> Blocks)
{
    public string ToJson()
    {
        using var bytes = new MemoryStream();
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var json = new Utf8JsonWriter(bytes, options))
        {
            json.WriteStartObject();
            json.WriteString("id", Id);
            json.WriteString("title", Title);
            WriteArray(json, "blocks", Blocks, block => WriteBlock(json, block));
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray()) + "\n";
    }

    /// <summary>Reads what <see cref="ToJson"/> wrote. Anything else is an <see cref="InputException"/> that names the file.</summary>
    public static Section FromJson(string json, string file)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            var root = document.RootElement;
            return new(Text(root, "id"), Text(root, "title"), ReadArray(root.GetProperty("blocks"), ReadBlock));
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or ArgumentException)
        {
            throw new InputException(
                ErrorCode.DamagedSection,
                new Place(file),
                "This saved part of the report is damaged, or was written by a newer version.",
                "Run the analysis that wrote it again, or delete the file."
            );
        }
    }

    private static void WriteBlock(Utf8JsonWriter json, Block block)
    {
        json.WriteStartObject();
        switch (block)
        {
            case ParagraphBlock paragraph:
                WriteKind(json, "paragraph", "text", paragraph.Text);
                break;
            case WarningBlock warning:
                WriteKind(json, "warning", "text", warning.Text);
                break;
            case PreformattedBlock preformatted:
                WriteKind(json, "preformatted", "text", preformatted.Text);
                break;
            case FigureBlock figure:
                WriteKind(json, "figure", "caption", figure.Caption);
                json.WriteString("stem", figure.Stem);
                break;
            case TableBlock table:
                WriteKind(json, "table", "caption", table.Caption);
                WriteArray(json, "header", table.Columns, column => json.WriteStringValue(column.Header));
                WriteArray(json, "numeric", table.Columns, column => json.WriteBooleanValue(column.Numeric));
                WriteArray(json, "rows", table.Rows, row => WriteArray(json, null, row, json.WriteStringValue));
                break;
            default:
                throw new NotSupportedException(block.GetType().Name);
        }

        json.WriteEndObject();
    }

    private static void WriteKind(Utf8JsonWriter json, string kind, string key, string text)
    {
        json.WriteString("kind", kind);
        json.WriteString(key, text);
    }

    private static void WriteArray<T>(Utf8JsonWriter json, string? key, IEnumerable<T> items, Action<T> write)
    {
        if (key is not null)
        {
            json.WritePropertyName(key);
        }

        json.WriteStartArray();
        foreach (var item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }

    private static Block ReadBlock(JsonElement block) =>
        Text(block, "kind") switch
        {
            "paragraph" => new ParagraphBlock(Text(block, "text")),
            "warning" => new WarningBlock(Text(block, "text")),
            "preformatted" => new PreformattedBlock(Text(block, "text")),
            "figure" => new FigureBlock(Text(block, "stem"), Text(block, "caption")),
            "table" => ReadTable(block),
            _ => throw new JsonException("Unknown kind of block."),
        };

    private static TableBlock ReadTable(JsonElement table)
    {
        var numeric = ReadArray(table.GetProperty("numeric"), flag => flag.GetBoolean());
        var columns = ReadArray(table.GetProperty("header"), Text)
            .Zip(numeric, (header, right) => new TableColumn(header, right));
        return new(
            [.. columns],
            ReadArray(table.GetProperty("rows"), row => ReadArray(row, Text)),
            Text(table, "caption")
        );
    }

    private static T[] ReadArray<T>(JsonElement array, Func<JsonElement, T> read) =>
        [.. array.EnumerateArray().Select(read)];

    private static string Text(JsonElement parent, string key) => Text(parent.GetProperty(key));

    private static string Text(JsonElement value) => value.GetString() ?? throw new JsonException("Text was expected.");
}

using HepBayes.Formats;

namespace HepBayes.Workbench.Tables;

/// <summary>How a table is to be read, as the fields of the page have it.</summary>
/// <param name="Sheet">Empty to let the reader find it.</param>
/// <param name="Time">One column, or several such as a year and a month.</param>
/// <param name="Column">The numbers to observe.</param>
/// <param name="Where">A <c>where</c> clause, or empty.</param>
/// <param name="Options">Anything more for the <c>data</c> line.</param>
internal sealed record TableChoice(
    string Sheet,
    string[] Time,
    string Column,
    string Where,
    string Options,
    Data.TimeUnit Unit
)
{
    /// <summary>A name or a value as the language takes it.</summary>
    public static string Word(string text) =>
        text is [var first, ..] && char.IsLetter(first) && text.All(c => char.IsLetterOrDigit(c) || c == '_')
            ? text
            : Quoted(text);

    public static string Quoted(string text) => $"\"{text.Replace("\"", "\"\"")}\"";

    /// <param name="file">The table's path from the study's folder.</param>
    public string DataLine(string file)
    {
        string[] parts =
        [
            $"data {Quoted(file)} by {string.Join(", ", Time.Select(Word))}",
            Where,
            Sheet.Length == 0 ? "" : $"sheet {Quoted(Sheet)}",
            Options.Trim(),
        ];
        return PlainText.OneLine(string.Join(' ', parts.Where(part => part.Length > 0)));
    }
}

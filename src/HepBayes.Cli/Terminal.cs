using System.Text;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Reporting;

namespace HepBayes.Cli;

/// <summary>
/// Results go to standard output, and everything else to standard error. Users' text cannot send control codes to
/// either.
/// </summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    private const int Width = 100;

    private readonly Lock telling = new();

    public TextWriter Output => output;

    public TextWriter Error => error;

    /// <summary>Whether standard error is a screen that a progress bar can redraw.</summary>
    public bool IsInteractive { get; init; }

    /// <summary>Threads may call it at once.</summary>
    public void Tell(string message)
    {
        lock (telling)
        {
            error.WriteLine(Plain(Flags.In(message)));
        }
    }

    public void Warn(IEnumerable<string> warnings) =>
        warnings.ToList().ForEach(warning => Tell(Wrapped("Warning: " + warning)));

    public void Print(Findings findings, bool asJson)
    {
        output.Write(asJson ? Flags.In(JsonText.Write(findings.Json)) : Plain(Text(findings.Section)));
        output.Flush();
    }

    private static string Text(Section section)
    {
        var blocks = section.Blocks.Select(block =>
            block switch
            {
                ParagraphBlock paragraph => Wrapped(paragraph.Text),
                WarningBlock warning => Wrapped("Warning: " + warning.Text),
                PreformattedBlock preformatted => preformatted.Text.TrimEnd('\n'),
                TableBlock table => Text(table),
                _ => null,
            }
        );
        return string.Join("\n\n", blocks.OfType<string>().Prepend(section.Title)) + "\n";
    }

    /// <summary>
    /// Never wrapped or cut to the screen, so that a number stays whole and the output can be searched.
    /// </summary>
    private static string Text(TableBlock table)
    {
        List<IReadOnlyList<string>> rows = [table.Header, .. table.Rows];
        int[] widths = [.. table.Header.Select((_, i) => rows.Max(row => Cells(row[i])))];
        rows.Insert(1, [.. widths.Select(width => new string('-', width))]);
        string Padded(string cell, int column)
        {
            var gap = new string(' ', widths[column] - Cells(cell));
            return table.Numeric[column] ? gap + cell : cell + gap;
        }

        var lines = rows.Select(row => string.Join("  ", row.Select(Padded)).TrimEnd());
        return string.Join('\n', table.Caption.Length > 0 ? lines.Prepend(Wrapped(table.Caption)) : lines);
    }

    private static int Cells(string text) => text.Sum(Problem.CellsOf);

    private static string Wrapped(string text)
    {
        var lines = new StringBuilder();
        var used = 0;
        foreach (var word in Flags.In(text).Split(' '))
        {
            if (used > 0)
            {
                var breaks = used + 1 + word.Length > Width;
                lines.Append(breaks ? '\n' : ' ');
                used = breaks ? 0 : used + 1;
            }

            lines.Append(word);
            used += word.Length;
        }

        return lines.ToString();
    }

    private static string Plain(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? ' ' : c));
}

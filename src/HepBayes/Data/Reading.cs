using HepBayes.Data.Formats;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>One reading of a file: what was asked, and the notes and problems gathered on the way.</summary>
internal sealed class Reading(TableRequest request)
{
    private const int MostProblems = 10;
    private const int MostLinesNamed = 8;
    private readonly List<Problem> problems = [];
    private readonly List<string> notes = [];
    private readonly Dictionary<string, List<int>> skipped = [];
    private int unlisted;

    public TableRequest Request => request;

    public TableOptions Options { get; } = new(request.Options);

    public string File => request.File.Text;

    /// <summary>The character between cells, or null for a workbook.</summary>
    public char? Delimiter { get; set; }

    public IReadOnlyList<string> Notes => [.. notes, .. skipped.Select(pair => $"Skipped {Lines(pair.Value)}: {pair.Key}.")];

    public void Note(string sentence)
    {
        if (!notes.Contains(sentence))
        {
            notes.Add(sentence);
        }
    }

    public void Skip(SheetRow row, string reason)
    {
        skipped.TryAdd(reason, []);
        skipped[reason].Add(row.Line);
    }

    public Place PlaceOf(SheetRow row) => new(File, row.Line);

    /// <summary>Records a problem in a row, and carries on to find the others.</summary>
    public void Report(ErrorCode code, SheetRow row, string message, string remedy)
    {
        if (problems.Count < MostProblems)
        {
            problems.Add(new(code, PlaceOf(row) with { LineText = row.Join(Delimiter) }, message, remedy));
        }
        else
        {
            unlisted++;
        }
    }

    /// <summary>The exception for a problem that ends the reading, with those found before it.</summary>
    public InputException Fail(ErrorCode code, SheetRow row, string message, string remedy)
    {
        Report(code, row, message, remedy);
        return Failure();
    }

    public void ThrowIfFailed()
    {
        if (problems.Count > 0)
        {
            throw Failure();
        }
    }

    private InputException Failure() =>
        new(
            unlisted == 0
                ? problems
                :
                [
                    .. problems,
                    new(ErrorCode.MoreTableProblems, new Place(File), $"Problems not listed: {unlisted}.", "Correct those above first."),
                ]
        );

    private static string Lines(List<int> lines) =>
        lines.Count == 1
            ? $"row {lines[0]}"
            : $"rows {string.Join(", ", lines.Take(MostLinesNamed))}"
                + (lines.Count > MostLinesNamed ? $" and {lines.Count - MostLinesNamed} more" : "");
}

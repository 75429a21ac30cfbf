using HepBayes.Data.Formats;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>One reading of a file: what was asked, and the notes and problems gathered on the way.</summary>
internal sealed class Reading(TableRequest request)
{
    private const int MaxProblems = 10;
    private const int MaxLinesNamed = 8;
    private readonly List<Problem> problems = [];
    private readonly List<string> description = [];
    private readonly List<string> notes = [];
    private readonly List<string> warnings = [];
    private readonly Dictionary<string, List<int>> skipped = [];
    private int unlisted;

    /// <summary>It changes once, if the columns of an input's numbers are found from its header.</summary>
    public TableRequest Request { get; set; } = request;

    public TableOptions Options { get; } = new(request.Options);

    /// <summary>Whether to guess as the first release did, for a <see cref="LegacyReading"/>.</summary>
    public bool IsLegacy => Request.IsLegacy;

    public string File => Request.File.Text;

    /// <summary>The character between cells, or null for a workbook.</summary>
    public char? Delimiter { get; set; }

    /// <summary>
    /// The date from which the file's day numbers count. Excel counts a 29 February 1900, hence the 30th.
    /// </summary>
    public DateOnly DayZero { get; private set; } = new(1899, 12, 30);

    public ReadingLog Log =>
        new(description, [.. notes, .. skipped.Select(pair => $"Skipped {Lines(pair.Value)}: {pair.Key}.")], warnings);

    public void CountDaysFrom1904()
    {
        DayZero = IsLegacy ? DayZero : new(1904, 1, 1);
        Describe("The workbook counts its dates from 1904.");
    }

    /// <summary>Tells what the file plainly is.</summary>
    public void Describe(string sentence) => AddOnce(description, sentence);

    /// <summary>Tells of something that was skipped, reordered or assumed.</summary>
    public void Note(string sentence) => AddOnce(notes, sentence);

    /// <summary>Tells of a choice that changes the numbers, and that the user should confirm.</summary>
    public void Warn(string sentence) => AddOnce(warnings, sentence);

    public void Skip(SheetRow row, string reason)
    {
        skipped.TryAdd(reason, []);
        skipped[reason].Add(row.Line);
    }

    public Place PlaceOf(SheetRow row) => new(File, row.Line);

    /// <summary>Records a problem in a row, and carries on to find the others.</summary>
    public void Report(ErrorCode code, SheetRow row, string message, string remedy)
    {
        if (problems.Count < MaxProblems)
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
                    new(
                        ErrorCode.MoreTableProblems,
                        new Place(File),
                        $"Problems not listed: {unlisted}.",
                        "Correct those above first."
                    ),
                ]
        );

    private static void AddOnce(List<string> sentences, string sentence)
    {
        if (!sentences.Contains(sentence))
        {
            sentences.Add(sentence);
        }
    }

    public static string Lines(List<int> lines) =>
        lines.Count == 1
            ? $"row {lines[0]}"
            : $"rows {string.Join(", ", lines.Take(MaxLinesNamed))}"
                + (lines.Count > MaxLinesNamed ? $" and {lines.Count - MaxLinesNamed} more" : "");
}

using System.Text.RegularExpressions;
using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;

namespace HepBayes.Data;

/// <summary>
/// What cells hold beside or instead of a number: flags, marks of suppression, and a spreadsheet's errors.
/// </summary>
internal sealed partial class ValueMarks(List<Entry> entries, Reading reading)
{
    private const int MaxListed = 8;
    private static readonly Cell Unknown = new("NA");
    private readonly HashSet<string> declared = [.. reading.Options.Missing.Select(CellText.Key)];
    private readonly OrderedDictionary<(string Column, Kind Kind), List<(string Text, int Line)>> met = [];
    private string? remedy;

    private enum Kind
    {
        Plain,
        Declared,
        Error,
        Withheld,
        Flagged,
    }

    /// <summary>The options that would let the cells that are not numbers be read.</summary>
    public string Remedy => remedy ??= ListRemedies();

    /// <summary>Takes the texts that <c>flags</c> lists off every number and time in the file.</summary>
    public static void DropDeclaredFlags(List<Worksheet> sheets, Reading reading)
    {
        var flags = reading.Options.Flags.OrderByDescending(flag => flag.Length).ToList();
        foreach (var cells in sheets.Where(_ => flags.Count > 0).SelectMany(sheet => sheet.Rows, (_, row) => row.Cells))
        {
            for (var column = 0; column < cells.Length; column++)
            {
                var text = cells[column].Text;
                foreach (var flag in flags)
                {
                    var rest =
                        text.EndsWith(flag, StringComparison.Ordinal) ? text[..^flag.Length]
                        : text.StartsWith(flag, StringComparison.Ordinal) ? text[flag.Length..]
                        : "";
                    if (!cells[column].IsNumber && Times.TimeCell.IsTime(Cell.Of(rest)))
                    {
                        cells[column] = Cell.Of(rest);
                        reading.Note($"The flag {CellText.Quote(flag)} was taken off numbers and times.");
                        break;
                    }
                }
            }
        }
    }

    /// <summary>Whether a cell holds a number, with or without a flag.</summary>
    public static bool HasNumber(Cell cell) => Numbers.IsNumber(cell) || Unflagged(cell) is not null;

    /// <summary>The cell without its flag, or NA if it is a mark for a number that is not known.</summary>
    public Cell Bare(Cell cell) =>
        KindOf(cell) switch
        {
            Kind.Plain => cell,
            Kind.Flagged => Unflagged(cell)!,
            _ => Unknown,
        };

    /// <summary>As <see cref="Bare"/>, and remembers the mark for <see cref="Tell"/>.</summary>
    public Cell Take(Cell cell, SheetRow row, string column)
    {
        if (KindOf(cell) is not Kind.Plain and var kind)
        {
            met.TryAdd((column, kind), []);
            met[(column, kind)].Add((cell.Text, row.Line));
        }

        return Bare(cell);
    }

    public void Tell()
    {
        foreach (var ((column, kind), cells) in met)
        {
            var texts = CellText.List(cells.Select(cell => cell.Text));
            var where = $"{texts} ({Reading.Lines([.. cells.Select(cell => cell.Line).Distinct()])})";
            Action<string> tell = kind == Kind.Declared ? reading.Note : reading.Warn;
            tell(
                kind switch
                {
                    Kind.Flagged => $"In {column}, numbers were read without their flags: {where}.",
                    Kind.Error => $"In {column}, errors and formulas without a saved value count as missing: {where}.",
                    _ => $"In {column}, these marks count as missing: {where}. If they hide small counts, "
                        + "the fit is too high.",
                }
            );
        }
    }

    private static Cell? Unflagged(Cell cell) =>
        cell.Text.Any(char.IsAsciiDigit)
        && new Cell(Footnotes.OffNumber(cell.Text)) is var bare
        && Numbers.IsNumber(bare)
            ? bare
            : null;

    /// <summary>Marks for "withheld" and "not available" that are no slip of the hand, as a bare X could be.</summary>
    [GeneratedRegex(
        @"^(?:[*†‡§¶]+|[(\[][cdusxz][)\]]|:(?: ?[a-z]{1,3})?|suppressed|confidential|unreliable|not (?:available"
            + @"|reported|applicable)"
            + @"|no data|n[./ ]*[adpr]\.?|k\. ?a\.|s[./][di]\.?|\.{4,}|-{3,})$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Withheld();

    [GeneratedRegex(@"^[\d.,]*\d ?(?<flag>[^\d.,%-][^\d,]*)$")]
    private static partial Regex NumberAndText();

    private Kind KindOf(Cell cell) =>
        declared.Count > 0 && declared.Contains(CellText.Key(cell.Text)) ? Kind.Declared
        : cell.IsError ? Kind.Error
        : CellText.IsMissing(cell.Text) || Numbers.IsNumber(cell) ? Kind.Plain
        : Withheld().IsMatch(cell.Text) ? Kind.Withheld
        : Unflagged(cell) is not null ? Kind.Flagged
        : Kind.Plain;

    private string ListRemedies()
    {
        var unread = entries
            .SelectMany(entry => entry.Values)
            .Select(Bare)
            .Where(cell => !CellText.IsMissing(cell.Text) && !Numbers.IsNumber(cell))
            .Select(cell => cell.Text)
            .Distinct()
            .ToLookup(text => NumberAndText().Match(text).Groups["flag"].Value.Trim());
        string Option(string name, IEnumerable<string> items) =>
            $"`{name} {CellText.Quote(string.Join(", ", items.Take(MaxListed)))}`";
        var flags = unread.Select(group => group.Key).Where(flag => flag.Length > 0).ToList();
        return "Write a plain number, without a unit."
            + (
                unread.Contains("")
                    ? $" To leave such cells out as missing, add {Option("missing", unread[""])} to the data line."
                    : ""
            )
            + (
                flags.Count > 0
                    ? $" To read a number without its flag, add {Option("flags", flags)} to the data line."
                    : ""
            );
    }
}

using System.Text.RegularExpressions;
using HepBayes.Data.Formats;

namespace HepBayes.Data.Times;

/// <summary>What one cell shows about being a time, before its column is read.</summary>
internal static partial class TimeCell
{
    public const string NumberShape = "number";

    /// <summary>Whether a cell has the form of a number or a date. It may still be an impossible one.</summary>
    public static bool IsTime(Cell cell) => ShapeOf(cell).Length > 0;

    /// <summary>Whether a cell is a year, or has the form of a date or a month.</summary>
    public static bool IsCalendar(Cell cell) => IsYear(cell) || ShapeOf(cell) is not ("" or NumberShape);

    /// <summary>The shape that most times have; null if there are none.</summary>
    public static string? CommonestShape(string[] shapes) =>
        shapes.Where(shape => shape != "").CountBy(shape => shape).OrderBy(pair => pair.Value).LastOrDefault().Key;

    public static bool IsYear(Cell cell) =>
        Bare(cell) is var bare
        && (
            Numbers.Parse(bare, '.') is { } number
                ? TimeLabel.IsYear(number) && !bare.Text.Contains(',')
                : ShapeOf(bare) == "Y"
        );

    /// <summary>Whether a cell names a month, week or quarter, but not its year.</summary>
    public static bool IsPartOfYear(Cell cell) => ShapeOf(cell) is "M" or "W" or "Q";

    /// <summary><see cref="NumberShape"/>, or the <see cref="DateText.Shape"/>.</summary>
    public static string ShapeOf(Cell cell) =>
        Bare(cell) is var bare && Numbers.IsNumber(bare) ? NumberShape : DateText.Split(bare.Text).Shape;

    /// <summary>
    /// A time without its footnote marks, or what R and the World Bank add to a header. Other cells stay as they are.
    /// </summary>
    public static Cell Bare(Cell cell)
    {
        var text = cell.Text;
        if (
            cell.IsNumber
            || cell.IsBlank
            || IsDigitsAndMarks(text)
            || (char.IsLetter(text[^1]) && !text.Any(char.IsAsciiDigit))
        )
        {
            return cell;
        }

        var isMarked =
            text.AsSpan().ContainsAny('*', '†')
            || text is [.., '/'] or ['X', >= '0' and <= '9', ..]
            || text.StartsWith("week of", StringComparison.OrdinalIgnoreCase);
        if (!isMarked && DateText.Split(text).Shape.Length > 0)
        {
            return cell;
        }

        var bare = new Cell(Footnotes.OffNumber(HeaderPadding().Replace(WeekPrefix().Replace(text, ""), "")));
        return Numbers.IsNumber(bare) || DateText.Split(bare.Text).Shape.Length > 0 ? bare : cell;
    }

    private static bool IsDigitsAndMarks(string text) =>
        text[^1] != '/' && text.All(c => char.IsAsciiDigit(c) || "-./,".Contains(c));

    [GeneratedRegex(@"^(?:X|Y|F|YR|_)_?(?=\d{4})| ?\[YR\w+\]$", RegexOptions.IgnoreCase)]
    private static partial Regex HeaderPadding();

    [GeneratedRegex(@"^(?:week (?:end(?:ing|ed)|beginning|commencing|starting|of)|w/[ebc]) ", RegexOptions.IgnoreCase)]
    private static partial Regex WeekPrefix();
}

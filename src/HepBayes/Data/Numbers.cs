using System.Globalization;
using HepBayes.Data.Formats;

namespace HepBayes.Data;

/// <summary>
/// Reads numbers written with a decimal point or a decimal comma, with or without thousands separators.
/// </summary>
internal static class Numbers
{
    private const int LongestNumber = 64;

    /// <summary>
    /// Null if the cell is no finite number under this decimal mark. Separators must group digits properly.
    /// </summary>
    public static double? Parse(Cell cell, char mark)
    {
        var text = cell.Text.AsSpan();
        if (text.Length is 0 or > LongestNumber)
        {
            return null;
        }

        mark = cell.IsNumber ? '.' : mark;
        var wholeLength = text.IndexOfAny(mark, 'e', 'E') is >= 0 and var end ? end : text.Length;
        var separator = text[..wholeLength].IndexOfAny(" '.,") is >= 0 and var first ? text[first] : '\0';
        if (
            (separator != '\0' && !IsGrouped(text[..wholeLength].TrimStart("+-"), separator))
            || (mark == ',' && text[wholeLength..].Contains('.'))
        )
        {
            return null;
        }

        Span<char> plain = stackalloc char[LongestNumber];
        var length = 0;
        for (var i = 0; i < text.Length; i++)
        {
            if (i >= wholeLength || text[i] != separator)
            {
                plain[length++] = text[i] == mark ? '.' : text[i];
            }
        }

        return
            double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
            ? number
            : null;
    }

    public static bool IsNumber(Cell cell) => (Parse(cell, '.') ?? Parse(cell, ',')) is not null;

    /// <summary>Whether the cell is a different number under each mark, as 1.234 and 1,234 are.</summary>
    public static bool IsAmbiguous(Cell cell) =>
        HasMark(cell)
        && Parse(cell, '.') is { } withPoint
        && Parse(cell, ',') is { } withComma
        && withPoint != withComma;

    /// <summary>
    /// The decimal mark that more of the cells prove, as 1,5 and 1.234.567 prove a comma; null if neither.
    /// </summary>
    public static char? ProvenMark(IEnumerable<Cell> cells)
    {
        var (points, commas) = (0, 0);
        foreach (var cell in cells.Where(HasMark))
        {
            var (point, comma) = (Parse(cell, '.') is not null, Parse(cell, ',') is not null);
            points += point && !comma ? 1 : 0;
            commas += comma && !point ? 1 : 0;
        }

        return points == commas ? null
            : points > commas ? '.'
            : ',';
    }

    /// <summary>
    /// The decimal mark under which cells such as 13,445 are all whole numbers; null if both or neither do that.
    /// </summary>
    public static char? MarkOfCounts(IEnumerable<Cell> cells)
    {
        var ambiguous = cells.Where(IsAmbiguous).ToList();
        bool Whole(char mark) => ambiguous.TrueForAll(cell => double.IsInteger(Parse(cell, mark)!.Value));
        return Whole('.') == Whole(',') ? null
            : Whole('.') ? '.'
            : ',';
    }

    private static bool HasMark(Cell cell) => !cell.IsNumber && cell.Text.AsSpan().ContainsAny('.', ',');

    /// <summary>Threes, as in 1,234,567, or the Indian 12,34,567.</summary>
    private static bool IsGrouped(ReadOnlySpan<char> digits, char separator)
    {
        var (index, last) = (0, digits.Count(separator));
        foreach (var range in digits.Split(separator))
        {
            var group = digits[range];
            var fits =
                index == 0
                    ? group is [not '0', ..] && group.Length <= 3
                    : group.Length == 3 || (group.Length == 2 && index < last && separator == ',');
            if (!fits || group.ContainsAnyExceptInRange('0', '9'))
            {
                return false;
            }

            index++;
        }

        return true;
    }
}

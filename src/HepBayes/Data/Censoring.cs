using System.Text.RegularExpressions;
using HepBayes.Data.Formats;

namespace HepBayes.Data;

/// <summary>How a cell such as <c>&lt;5</c> relates its true value to the number in it.</summary>
internal enum Censoring
{
    None,
    Below,
    AtMost,
    Above,
    AtLeast,
}

internal static partial class CensoredCell
{
    /// <summary>The cell's sign and its number, or null if it has no such sign.</summary>
    public static (Censoring Sign, Cell Number)? Split(Cell cell)
    {
        if (cell.Text is not ['<' or '>' or '≤' or '≥' or '≦' or '≧', ..])
        {
            return null;
        }

        var sign = Sign().Match(cell.Text).Value;
        var number = new Cell(cell.Text[sign.Length..].Trim());
        var kind = sign switch
        {
            "<" => Censoring.Below,
            ">" => Censoring.Above,
            "<=" or "≤" or "≦" => Censoring.AtMost,
            _ => Censoring.AtLeast,
        };
        return Numbers.IsNumber(number) ? (kind, number) : null;
    }

    [GeneratedRegex("^(?:[<>]=?|.)")]
    private static partial Regex Sign();
}

using System.Globalization;
using System.Text;

namespace HepBayes.Errors;

/// <summary>A position in a user's file. Line and column count from 1, and are 0 where they do not apply.</summary>
internal sealed record Place(string File, int Line = 0, int Column = 0, int Length = 1, string? LineText = null)
{
    public override string ToString() =>
        Line == 0 ? File
        : Column == 0 ? FormattableString.Invariant($"{File}:{Line}")
        : FormattableString.Invariant($"{File}:{Line}:{Column}");
}

/// <summary>One thing wrong with a user's input: what, where, and what to change.</summary>
internal sealed record Problem(ErrorCode Code, Place? Place, string Message, string Remedy)
{
    private const int ExcerptWidth = 140;

    public override string ToString()
    {
        var text = new StringBuilder(Place is null ? $"error {Code}: {Message}" : $"{Place}: error {Code}: {Message}");
        if (Place is { LineText: { } line })
        {
            var caret = Math.Clamp(Place.Column - 1, 0, line.Length);
            var first = caret < ExcerptWidth - 20 ? 0 : caret - (ExcerptWidth / 2);
            var excerpt = string.Concat(line.Skip(first).Take(ExcerptWidth).Select(c => char.IsControl(c) ? ' ' : c));
            text.Append("\n    ").Append(excerpt);
            if (Place.Column > 0)
            {
                text.Append("\n    ")
                    .Append(' ', excerpt.Take(caret - first).Sum(CellsOf))
                    .Append('^', Math.Clamp(Place.Length, 1, Math.Max(1, excerpt.Length - caret + first)));
            }
        }

        return text.Append("\n  ").Append(Remedy).ToString();
    }

    /// <summary>Terminal cells taken by a character, so that carets and columns line up under Chinese text.</summary>
    public static int CellsOf(char c) =>
        char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark ? 0
        : c is (>= '\u2E80' and <= '\uD7A3') or (>= '\uFF01' and <= '\uFF60') ? 2
        : 1;
}

using System.Globalization;
using System.Text;
using HepBayes.Errors;

namespace HepBayes;

/// <summary>One thing wrong with a user's input: what, where, and what to change.</summary>
public sealed record Problem
{
    private const int ExcerptWidth = 140;

    internal Problem(ErrorCode code, Place? place, string message, string remedy)
    {
        Code = code;
        Place = place;
        Message = message;
        Remedy = remedy;
    }

    /// <summary>The kind of problem, such as <c>HB101</c>. Its meaning never changes, though the words may.</summary>
    public string Id => Code.ToString();

    /// <summary>What is wrong.</summary>
    public string Message { get; internal init; }

    /// <summary>What to change.</summary>
    public string Remedy { get; internal init; }

    /// <summary>The setting at fault, such as <c>End</c>, or null if it is no setting.</summary>
    public string? Setting => Errors.Setting.At(Place)?.Name;

    /// <summary>The file or folder at fault, or null if there is none.</summary>
    public string? File => Setting is null ? Place?.File : null;

    /// <summary>The line of the file, from 1, or 0 if none applies.</summary>
    public int Line => Place?.Line ?? 0;

    /// <summary>The column of that line, from 1, or 0 if none applies.</summary>
    public int Column => Place?.Column ?? 0;

    internal ErrorCode Code { get; init; }

    internal Place? Place { get; init; }

    /// <summary>The place, the message, the line with a mark under the fault, and the remedy.</summary>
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
    internal static int CellsOf(char c) =>
        char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark ? 0
        : c is (>= '\u2E80' and <= '\uD7A3') or (>= '\uFF01' and <= '\uFF60') ? 2
        : 1;
}

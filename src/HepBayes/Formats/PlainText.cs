namespace HepBayes.Formats;

internal static class PlainText
{
    /// <summary>Text that cannot leave the line that it is written in, such as a comment or a row of a table.</summary>
    public static string OneLine(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) || char.IsWhiteSpace(c) ? ' ' : c));
}

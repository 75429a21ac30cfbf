namespace HepBayes.Runs;

internal static class Shell
{
    /// <summary>A command for a user to paste into a POSIX shell, in which every word stays one word and nothing expands.</summary>
    public static string Line(params IEnumerable<string> words) =>
        string.Join(' ', words.Select(word => word.Length > 0 && word.All(IsPlain) ? word : $"'{word.Replace("'", "'\\''")}'"));

    private static bool IsPlain(char c) =>
        char.IsLetterOrDigit(c) || c is '-' or '.' or '/' or '_' or '=' || c == Path.DirectorySeparatorChar;
}

namespace HepBayes.Formats;

/// <summary>Commands for a user to paste, in which every word stays one word.</summary>
internal static class Shell
{
    /// <summary>For this system's shells.</summary>
    public static string Line(params IEnumerable<string> words) =>
        OperatingSystem.IsWindows() ? WindowsLine(words) : PosixLine(words);

    /// <summary>Nothing expands in single quotes.</summary>
    public static string PosixLine(params IEnumerable<string> words) =>
        string.Join(' ', words.Select(word => IsPlain(word, "-./_=") ? word : $"'{word.Replace("'", "'\\''")}'"));

    /// <summary>Double quotes are the only kind that both cmd.exe and PowerShell remove.</summary>
    public static string WindowsLine(params IEnumerable<string> words) =>
        string.Join(' ', words.Select(word => IsPlain(word, @"-./_=\:") ? word : InDoubleQuotes(word)));

    private static bool IsPlain(string word, string marks) =>
        word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || marks.Contains(c));

    /// <summary>Backslashes before a quote are doubled, or the last would escape it.</summary>
    private static string InDoubleQuotes(string word)
    {
        var parts = word.Split('"').Select(part => part + new string('\\', part.Length - part.TrimEnd('\\').Length));
        return $"\"{string.Join("\"\"", parts)}\"";
    }
}

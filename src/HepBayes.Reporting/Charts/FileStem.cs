namespace HepBayes.Reporting.Charts;

/// <summary>File names for figures, whatever their quantities are called.</summary>
internal static class FileStem
{
    private const int MaxKept = 60;

    /// <summary>
    /// A name of lower-case ASCII letters, digits, hyphens and underscores is its own stem. Any other keeps what is
    /// safe of it and gains a hash of the exact name, so `R` and `r` differ on a disk that ignores case, and no stem
    /// depends on its neighbours.
    /// </summary>
    public static string Of(string name)
    {
        var kept = string.Concat(name.Take(MaxKept).Select(c => IsKept(c) ? c : '_')).TrimStart('-');
        if (kept.Length == 0 || IsWindowsDevice(kept))
        {
            kept = "_" + kept;
        }

        return kept == name && name.All(c => char.IsAscii(c) && !char.IsUpper(c)) ? name : $"{kept}.{Hash(name):x8}";
    }

    /// <summary>
    /// Whether text read from a file can be a stem, and so cannot point outside the folder of figures.
    /// </summary>
    public static bool IsSafe(string stem) =>
        stem.Length is > 0 and <= 2 * MaxKept && stem.All(c => IsKept(c) || c == '.');

    private static bool IsKept(char c) => char.IsLetterOrDigit(c) || c is '-' or '_';

    private static bool IsWindowsDevice(string name) =>
        name.ToLowerInvariant()
            is "con"
                or "prn"
                or "aux"
                or "nul"
                or ['c', 'o', 'm', >= '0' and <= '9']
                or ['l', 'p', 't', >= '0' and <= '9'];

    /// <summary>FNV-1a, which unlike string.GetHashCode is the same in every process.</summary>
    private static uint Hash(string name) => name.Aggregate(2166136261, (hash, c) => (hash ^ c) * 16777619);
}

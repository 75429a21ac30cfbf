namespace HepBayes.Errors;

/// <summary>Suggests what a misspelt name was meant to be.</summary>
internal static class Spelling
{
    private const int MaxNameLength = 100;

    /// <summary>"Did you mean x?" if a candidate is close, else <paramref name="otherwise"/>.</summary>
    public static string Suggest(string name, IEnumerable<string> candidates, string otherwise) =>
        Closest(name, candidates) is { } match ? $"Did you mean {match}?" : otherwise;

    public static string? Closest(string name, IEnumerable<string> candidates)
    {
        var allowed =
            name.Length <= 1 ? 0
            : name.Length <= 4 ? 1
            : 2;
        return name.Length > MaxNameLength
            ? null
            : candidates
                .Where(c => c != name && Math.Abs(c.Length - name.Length) <= allowed)
                .Select(c => (Name: c, Distance: Distance(name.ToUpperInvariant(), c.ToUpperInvariant())))
                .Where(c => c.Distance <= allowed)
                .OrderBy(c => c.Distance)
                .ThenByDescending(c => c.Name.Count(name.Contains))
                .Select(c => c.Name)
                .FirstOrDefault();
    }

    /// <summary>Edits needed, counting a swap of neighbours as one.</summary>
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                edits[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1,
                            edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}

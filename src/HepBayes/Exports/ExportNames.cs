using System.Globalization;
using System.Text;

namespace HepBayes.Exports;

/// <summary>Hands out names that differ from each other, and from those that a format keeps for itself.</summary>
internal sealed class ExportNames(params string[] reserved)
{
    private readonly HashSet<string> taken = [.. reserved];

    /// <summary>The Greek alphabet in Unicode's order, with the final sigma.</summary>
    public static IReadOnlyList<string> Greek { get; } =
    [
        "alpha",
        "beta",
        "gamma",
        "delta",
        "epsilon",
        "zeta",
        "eta",
        "theta",
        "iota",
        "kappa",
        "lambda",
        "mu",
        "nu",
        "xi",
        "omicron",
        "pi",
        "rho",
        "varsigma",
        "sigma",
        "tau",
        "upsilon",
        "phi",
        "chi",
        "psi",
        "omega",
    ];

    /// <summary>The name, or the name with _2, _3 and so on if it is taken.</summary>
    public string Claim(string name)
    {
        var free = name;
        for (var suffix = 2; !taken.Add(free); suffix++)
        {
            free = FormattableString.Invariant($"{name}_{suffix}");
        }

        return free;
    }

    /// <summary>
    /// A Greek letter's name, with a capital for a capital, or the digit of a subscript; null for other characters.
    /// </summary>
    public static string? Spell(char c) =>
        c switch
        {
            >= 'α' and <= 'ω' => Greek[c - 'α'],
            >= 'Α' and <= 'Ω' => char.ToUpperInvariant(Greek[c - 'Α'][0]) + Greek[c - 'Α'][1..],
            '\u00B5' => "mu",
            'ϵ' => "epsilon",
            'ϕ' => "phi",
            >= '₀' and <= '₉' => ((char)(c - '₀' + '0')).ToString(),
            _ => null,
        };

    /// <summary>
    /// An ASCII identifier: β₂ is beta2, other letters become their code (u4E59), and punctuation single underscores.
    /// </summary>
    public static string Identifier(string name)
    {
        var text = new StringBuilder();
        foreach (var c in name)
        {
            text.Append(
                char.IsAsciiLetterOrDigit(c)
                    ? c.ToString()
                    : Spell(c) ?? (char.IsLetter(c) ? "u" + ((int)c).ToString("X4", CultureInfo.InvariantCulture) : "_")
            );
        }

        var joined = string.Join('_', text.ToString().Split('_', StringSplitOptions.RemoveEmptyEntries));
        return joined is [not (>= '0' and <= '9'), ..] ? joined : "x" + joined;
    }
}

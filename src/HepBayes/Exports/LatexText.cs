using System.Text;
using HepBayes.Formats;
using HepBayes.Language;

namespace HepBayes.Exports;

/// <summary>Writes users' names and text so that LaTeX prints them, and never runs them.</summary>
internal static class LatexText
{
    public static string Escape(string text)
    {
        var escaped = new StringBuilder();
        foreach (var c in PlainText.OneLine(text))
        {
            escaped.Append(
                c switch
                {
                    '#' or '$' or '%' or '&' or '_' or '{' or '}' => $"\\{c}",
                    '\\' => @"\textbackslash{}",
                    '^' => @"\textasciicircum{}",
                    '~' => @"\textasciitilde{}",
                    '<' => @"\textless{}",
                    '>' => @"\textgreater{}",
                    '|' => @"\textbar{}",
                    '≤' => @"$\le$",
                    '≥' => @"$\ge$",
                    '−' => "$-$",

                    // At the start of a row these would be taken as arguments of the \\ before them.
                    '[' or '*' => $"{{{c}}}",
                    >= '₀' and <= '₉' => $"$_{ExportNames.Spell(c)}$",
                    _ => ExportNames.Spell(c) is { } letter && GreekSymbol(letter) is { } symbol
                        ? $"${symbol}$"
                        : c.ToString(),
                }
            );
        }

        return escaped.ToString();
    }

    /// <summary>
    /// A quantity as a paper would print it: beta1, β₁, mu_c, R0 and init_S as symbols, and other names as text.
    /// </summary>
    public static string Name(string name)
    {
        if (CellName.Of(name) is { Label.Length: > 0 } cell)
        {
            return Name(cell.Array) + Escape($"[{cell.Label}]");
        }

        var (bare, suffix) = InitialCondition.FromOutputName(name) is { } initial ? (initial.State, "(0)") : (name, "");
        return Symbol(bare) is { } symbol ? $"${symbol}{suffix}$" : Escape(bare) + suffix;
    }

    private static string? Symbol(string name)
    {
        var spelt = string.Concat(name.Select(c => ExportNames.Spell(c) ?? c.ToString()));
        var stem = string.Concat(spelt.TakeWhile(char.IsAsciiLetter));
        var subscripts = spelt[stem.Length..].Split('_', StringSplitOptions.RemoveEmptyEntries);
        if (
            (stem.Length == 1 ? stem : GreekSymbol(stem)) is not { } letter
            || !subscripts.All(part => part.All(char.IsAsciiLetterOrDigit))
        )
        {
            return null;
        }

        var parts = subscripts.Select(part =>
            GreekSymbol(part) ?? (part.Length == 1 || part.All(char.IsAsciiDigit) ? part : $@"\mathrm{{{part}}}")
        );
        return subscripts.Length == 0 ? letter : $"{letter}_{{{string.Join(',', parts)}}}";
    }

    /// <summary>TeX has no command for the Greek letters that look like Latin ones.</summary>
    private static string? GreekSymbol(string name) =>
        name switch
        {
            "omicron" => "o",
            "Alpha" or "Beta" or "Epsilon" or "Zeta" or "Iota" or "Kappa" or "Mu" or "Nu" or "Omicron" or "Tau" =>
                $@"\mathrm{{{name[0]}}}",
            "Eta" => @"\mathrm{H}",
            "Rho" => @"\mathrm{P}",
            "Chi" => @"\mathrm{X}",
            "Gamma"
            or "Delta"
            or "Theta"
            or "Lambda"
            or "Xi"
            or "Pi"
            or "Sigma"
            or "Upsilon"
            or "Phi"
            or "Psi"
            or "Omega" => "\\" + name,
            _ => ExportNames.Greek.Contains(name) ? "\\" + name : null,
        };
}

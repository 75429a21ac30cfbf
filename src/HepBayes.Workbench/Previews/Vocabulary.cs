using HepBayes.Data;
using HepBayes.Language;
using HepBayes.Language.Passes;
using HepBayes.Language.Syntax;

namespace HepBayes.Workbench.Previews;

/// <summary>A word that the editor completes and explains.</summary>
internal sealed record Term(string Name, string Kind, string Description);

/// <summary>The language's own words, from the tables that the parser uses.</summary>
internal static class Vocabulary
{
    public static Term[] Describe() =>
        [
            .. StatementParser.Examples.Select(example => new Term(example.Key, "statement", example.Value)),
            .. Function.All.Keys.Append("sum").Append("mix").Select(name => new Term(name, "function", "")),
            .. Distributions.All.Select(family => new Term(
                family.Name,
                "distribution",
                $"{family.Name}({string.Join(", ", family.Arguments)})"
            )),
            .. TableOptions.Keys.Select(key => new Term(key, "table option", "")),
        ];
}

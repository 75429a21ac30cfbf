using System.Text.Json.Nodes;
using HepBayes.Formats;
using HepBayes.Reporting;

namespace HepBayes.Cli.Papers;

/// <summary>Published beside computed, with each reason for a difference given once under the table.</summary>
internal static class PaperView
{
    public static void AddTo(Findings findings, Paper paper, IReadOnlyList<CheckedClaim> claims)
    {
        static string? Why(CheckedClaim c) =>
            c.Verdict == CheckedClaim.Differs ? c.Claim.Why ?? "No reason is known." : null;
        var reasons = claims.Select(Why).OfType<string>().Distinct().ToList();
        findings.Add(
            new TableBlock(
                [new("Figure"), new("Published", Numeric: true), new("Computed", Numeric: true), new("Verdict")],
                [
                    .. claims.Select(c =>
                        new[]
                        {
                            c.Claim.What,
                            c.Claim.Published ?? Numerals.Missing,
                            Numerals.Of(c.Computed, 6),
                            c.Verdict + (Why(c) is { } why ? $" ({reasons.IndexOf(why) + 1})" : ""),
                        }
                    ),
                ],
                $"{paper.Name}: {paper.Citation}"
            )
        );
        reasons.Select((why, i) => $"({i + 1}) {why}").ToList().ForEach(findings.Say);
        findings.Json[paper.Name] = JsonText.Array(
            claims.Select(c =>
                (JsonNode?)
                    new JsonObject
                    {
                        ["figure"] = c.Claim.What,
                        ["published"] = c.Published,
                        ["computed"] = JsonText.Number(c.Computed),
                        ["verdict"] = c.Verdict,
                        ["why"] = Why(c),
                    }
            )
        );
    }
}

using System.Text.Json.Nodes;
using HepBayes.Formats;
using HepBayes.Reporting;

namespace HepBayes.Workflows.Papers;

/// <summary>Published beside computed, with each reason for a difference given once under the table.</summary>
internal static class PaperView
{
    public static void AddTo(Findings findings, string name, Paper paper, IReadOnlyList<CheckedClaim> claims)
    {
        string? Why(CheckedClaim c) =>
            c.Verdict != CheckedClaim.Differs ? null
            : c.Claim.Why is { } key ? paper.Reasons[key]
            : "No reason is known.";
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
                $"{name}: {paper.Citation}"
            )
        );
        reasons.Select((why, i) => $"({i + 1}) {why}").ToList().ForEach(findings.Say);
        findings.Json[name] = JsonText.Array(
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

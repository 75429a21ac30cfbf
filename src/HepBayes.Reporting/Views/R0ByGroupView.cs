using System.Text.Json.Nodes;
using HepBayes.Analysis;
using HepBayes.Analysis.Thresholds;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;
using HepBayes.Reproduction;

namespace HepBayes.Reporting.Views;

/// <summary>What each level of a group adds to R0, and who infects whom.</summary>
internal static class R0ByGroupView
{
    private const int RowsShown = 12;

    public static void Add(Findings findings, R0OverDraws analysis)
    {
        var json = new JsonObject();
        foreach (var (fold, caused) in analysis.ByGroup)
        {
            AddLevels(findings, analysis.Names[0], fold, caused);
            if (fold.IsWhole)
            {
                AddMatrix(
                    findings,
                    fold,
                    analysis.FromDraws ? $", for the draw with the median {analysis.Names[0]}" : ""
                );
            }

            json[fold.Group.Name] = new JsonObject
            {
                ["components"] = JsonText.Map(fold.Group.Levels, caused.Select(value => value.Median)),
                ["next_generation"] = !fold.IsWhole
                    ? null
                    : JsonText.Map(
                        fold.Group.Levels.Zip(fold.Offspring, (level, offspring) =>
                            (level, (JsonNode?)(offspring is null ? null : JsonText.Map(fold.Group.Levels, offspring)))
                        )
                    ),
            };
        }

        if (json.Count > 0)
        {
            findings.Json["groups"] = json;
        }
    }

    private static void AddLevels(Findings findings, string r0, GroupFold fold, Estimated[] caused)
    {
        var group = fold.Group;
        var levels = Enumerable.Range(0, group.Count).ToList();
        var shown = levels.OrderByDescending(level => caused[level].Median).Take(RowsShown).Order();
        findings.Table(
            [group.Name, $"Adds to {r0}"],
            shown.Select(level => new[] { group.Label(level), caused[level].Text(4) }),
            $"By the {group.Name} of those who infect."
                + (group.Count > RowsShown ? $" These are the largest {RowsShown} of {group.Count}." : "")
        );
        findings.Csv(
            $"r0-by-{group.Name}",
            [group.Name, "component", "lower", "upper"],
            levels.Select(i => new CsvCell[] { group.Levels[i], caused[i].Median, caused[i].Lower, caused[i].Upper })
        );
    }

    private static void AddMatrix(Findings findings, GroupFold fold, string whichDraw)
    {
        var group = fold.Group;
        var id = $"next-generation-{group.Name}";
        var values = new double[group.Count, group.Count];
        List<CsvCell[]> rows = [];
        for (var i = 0; i < values.Length; i++)
        {
            var (from, to) = Math.DivRem(i, group.Count);
            values[from, to] = fold.Offspring[from]?[to] ?? double.NaN;
            rows.Add([group.Levels[to], group.Levels[from], values[from, to]]);
        }

        findings.Csv(id, [group.Name, $"from {group.Name}", "infections"], rows);
        findings.Figure(id, $"The next-generation matrix by {group.Name}{whichDraw}.", () =>
            HeatMapChart.OfLevels(
                $"Infector's {group.Name} when infected",
                $"The {group.Name} of those infected",
                [.. Enumerable.Range(0, group.Count).Select(group.Label)],
                values,
                new("New infections from one") { Min = 0 }
            )
        );
    }
}

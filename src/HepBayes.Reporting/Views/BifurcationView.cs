using System.Text.Json.Nodes;
using HepBayes.Analysis.Thresholds;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>The endemic states over one parameter, with their stability and their folds.</summary>
internal static class BifurcationView
{
    public static void Add(Findings findings, R0OverDraws analysis, BifurcationDiagram? diagram)
    {
        if (diagram is null)
        {
            findings.Warn(
                analysis.IsPeriodic
                    ? "With seasons or pulses there are no endemic equilibria to draw. "
                        + "Set the seasons' amplitude to 0, or write pulses as flows, for a diagram."
                    : "The model is too large for continuation, so there is no bifurcation diagram."
            );
            return;
        }

        var axis = diagram.Axis;
        var name = axis.Parameter.OutputName;
        var infected = diagram.InProportions ? "Share infected" : "Infected";
        var conditions =
            (analysis.FromDraws ? $", for the draw with the median {analysis.Names[0]}" : "")
            + (analysis.HasChangingRates ? ", with the rates as they are at the start" : "");
        findings.Table(
            [name, "Disease-free", $"{infected} at endemic equilibria"],
            SweepView.Shown(axis.Values.Length).Select(i => Row(diagram, i)),
            $"Equilibria over {name}{conditions}."
        );
        var folds = diagram.Folds.Select(fold =>
            $"{name} = {Numerals.Of(fold.Value, 5)} ({Numerals.Of(fold.Infected, 4)} infected)"
        );
        findings.Say(
            diagram.Folds.Count == 0
                ? "No fold was found."
                : $"Folds, where two endemic equilibria meet: {string.Join("; ", folds)}."
        );
        if (diagram.BistableValues.ToList() is [_, ..] bistable)
        {
            findings.Say(
                $"The model is bistable at the values swept from {Numerals.Of(bistable[0], 4)} to "
                    + $"{Numerals.Of(bistable[^1], 4)}."
            );
        }

        findings.Json["bifurcation"] = new JsonObject
        {
            ["folds"] = Json(diagram.Folds),
            ["branches"] = JsonText.Array(diagram.Branches.Select(Json)),
            ["endemic_states"] = JsonText.Array(diagram.OnAxis.Select(Json)),
            ["disease_free_stable"] = JsonText.Array(diagram.DiseaseFreeStable.Select(stable => (JsonNode?)stable)),
            ["bistable"] = diagram.BistableValues.Any(),
        };
        var states = diagram
            .Branches.SelectMany(branch => branch)
            .Take(1)
            .SelectMany(point => point.States.Keys)
            .ToList();
        findings.Csv(
            "bifurcation-" + name,
            ["branch", name, "infected", "stable", .. states],
            diagram.Branches.SelectMany(
                (branch, i) =>
                    branch.Select(
                        CsvCell[] (p) =>
                            [
                                i + 1,
                                p.Value,
                                p.Infected,
                                p.IsStable ? 1 : 0,
                                .. states.Select(s => (CsvCell)p.States[s]),
                            ]
                    )
            )
        );
        findings.Figure("bifurcation-" + name, $"Equilibria over {name}{conditions}.", () =>
            Chart(diagram, name, infected)
        );
    }

    private static string[] Row(BifurcationDiagram diagram, int i)
    {
        static string Word(bool stable) => stable ? "stable" : "unstable";
        var endemic = diagram.OnAxis[i].Select(point => $"{Numerals.Of(point.Infected, 4)} {Word(point.IsStable)}");
        return
        [
            Numerals.Of(diagram.Axis.Values[i], 4),
            diagram.DiseaseFreeStable[i] is { } free ? Word(free) : Numerals.Missing,
            string.Join(", ", endemic.DefaultIfEmpty(Numerals.Missing)),
        ];
    }

    private static JsonNode? Json(IEnumerable<DiagramPoint> points) =>
        JsonText.Array(
            points.Select(
                JsonNode? (point) =>
                    new JsonObject
                    {
                        ["value"] = JsonText.Number(point.Value),
                        ["infected"] = JsonText.Number(point.Infected),
                        ["stable"] = point.IsStable,
                        ["states"] = JsonText.Map(point.States.Keys, point.States.Values),
                    }
            )
        );

    private static LineChart Chart(BifurcationDiagram diagram, string name, string infected)
    {
        var free = diagram.Axis.Values.Zip(diagram.DiseaseFreeStable, (x, stable) => (X: x, Y: 0.0, Stable: stable));
        var lines = diagram
            .Branches.Select(branch =>
                branch.Select(point => (X: point.Value, Y: point.Infected, Stable: (bool?)point.IsStable))
            )
            .Append(free)
            .Select(line => line.Append((X: double.NaN, Y: double.NaN, Stable: null)).ToList())
            .SelectMany(line => line)
            .ToList();

        // A point is also drawn after one of the other kind, so that the two styles of a branch meet.
        Curve Drawn(string label, bool stable)
        {
            bool Shows(int i) =>
                lines[i].Stable == stable || (i > 0 && lines[i].Stable is not null && lines[i - 1].Stable == stable);
            return new(label, [.. lines.Select(p => p.X)], [.. lines.Select((p, i) => Shows(i) ? p.Y : double.NaN)])
            {
                Dashed = !stable,
            };
        }

        var folds = new PointSet(
            "Fold",
            [.. diagram.Folds.Select(p => p.Value)],
            [.. diagram.Folds.Select(p => p.Infected)]
        );
        return new(new(name), new(infected), [Drawn("Stable", true), Drawn("Unstable", false)])
        {
            Points = diagram.Folds.Count > 0 ? [folds] : [],
        };
    }
}

using System.Text.Json.Nodes;
using HepBayes.Analysis;
using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Thresholds;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>R0 over one parameter as a curve, or over two as a heat map.</summary>
internal static class SweepView
{
    private const int RowsShown = 11;

    public static string Id(IEnumerable<ParameterValues> axes) =>
        "sweep-" + string.Join('-', axes.Select(axis => axis.Parameter.OutputName));

    public static void AddCurve(Findings findings, R0OverDraws analysis, R0Curve sweep)
    {
        var (axis, curve, critical) = sweep;
        var name = axis.Parameter.OutputName;
        var r0 = analysis.Names[0];
        double[] Column(Func<Estimated, double> part) => [.. curve.Select(part)];
        findings.Table(
            [name, r0],
            Shown(curve.Count).Select(i => new[] { Numerals.Of(axis.Values[i], 4), curve[i].Text() })
        );
        var crossing = $"{r0} = 1 at {name} = {critical.Text()}";
        findings.Say(
            critical.Defined switch
            {
                0 => $"No possible value of {name} makes {r0} = 1.",
                1 => $"{crossing}.",
                _ => $"{crossing}, for the {Numerals.Percent(critical.Defined)} of draws that have such a value.",
            }
        );
        findings.Json["sweep"] = new JsonObject
        {
            ["axes"] = JsonText.Map([(name, JsonText.Array(axis.Values))]),
            ["R0"] = JsonText.Array(Column(s => s.Median)),
            ["lower"] = JsonText.Array(Column(s => s.Lower)),
            ["upper"] = JsonText.Array(Column(s => s.Upper)),
            ["threshold"] = JsonText.Number(critical.Median),
        };
        findings.Csv(
            Id([axis]),
            [name, r0, "lower", "upper"],
            curve.Select((s, i) => new CsvCell[] { axis.Values[i], s.Median, s.Lower, s.Upper })
        );
        findings.Figure(Id([axis]), $"{r0} over {name}, with the other parameters held.", () =>
            new LineChart(
                new(name),
                new(r0),
                [
                    new(analysis.FromDraws ? "Median" : r0, axis.Values, Column(s => s.Median))
                    {
                        Bands = analysis.FromDraws
                            ? [new("95% interval", Column(s => s.Lower), Column(s => s.Upper))]
                            : [],
                    },
                ]
            )
            {
                HorizontalLines = [new($"{r0} = 1", 1)],
                VerticalLines =
                    critical.Median >= axis.Values[0] && critical.Median <= axis.Values[^1]
                        ? [new($"{name} = {Numerals.Of(critical.Median)}", critical.Median)]
                        : [],
            }
        );
    }

    public static void AddMap(Findings findings, R0OverDraws analysis, R0Map sweep)
    {
        var (first, second, points) = sweep;
        var (x, y) = (first.Parameter.OutputName, second.Parameter.OutputName);
        var r0 = analysis.Names[0];
        var id = Id([first, second]);
        var map = Array.ConvertAll(points, row => Array.ConvertAll(row, point => point.R0));
        JsonArray Nested(Func<Estimated, double> part) =>
            JsonText.Array(map.Select(row => (JsonNode?)JsonText.Array(row.Select(part))));
        var columns = Shown(second.Values.Length).Where((_, k) => k % 2 == 0).ToList();
        findings.Table(
            [$"{x} \\ {y}", .. columns.Select(j => Numerals.Of(second.Values[j]))],
            Shown(map.Length)
                .Select(i =>
                    (string[])[Numerals.Of(first.Values[i]), .. columns.Select(j => Numerals.Of(map[i][j].Median))]
                ),
            $"{(analysis.FromDraws ? "Median " : "")}{r0} at some points of the grid."
        );
        findings.Json["sweep"] = new JsonObject
        {
            ["axes"] = JsonText.Map([(x, JsonText.Array(first.Values)), (y, JsonText.Array(second.Values))]),
            ["R0"] = Nested(s => s.Median),
            ["lower"] = Nested(s => s.Lower),
            ["upper"] = Nested(s => s.Upper),
        };
        findings.Csv(
            id,
            [x, y, r0, "lower", "upper"],
            map.SelectMany(
                (row, i) =>
                    row.Select(
                        (s, j) => new CsvCell[] { first.Values[i], second.Values[j], s.Median, s.Lower, s.Upper }
                    )
            )
        );
        findings.Figure(id, $"{(analysis.FromDraws ? "Median " : "")}{r0} over {x} and {y}.", () =>
            Map((i, j) => map[i][j].Median, r0, new($"{r0} = 1", 1))
        );
        if (analysis.FromDraws)
        {
            findings.Figure(id + "-chance", $"The posterior probability that {r0} exceeds 1.", () =>
                Map((i, j) => points[i][j].ChanceAboveOne, $"P({r0} > 1)", new("5%", 0.05))
            );
        }

        HeatMapChart Map(Func<int, int, double> value, string label, Mark contour)
        {
            var values = new double[first.Values.Length, second.Values.Length];
            for (var k = 0; k < values.Length; k++)
            {
                var (i, j) = Math.DivRem(k, second.Values.Length);
                values[i, j] = value(i, j);
            }

            return new(new(x), new(y), first.Values, second.Values, values, new(label)) { Contour = contour };
        }
    }

    public static IEnumerable<int> Shown(int count) =>
        Enumerable.Range(0, RowsShown).Select(i => i * (count - 1) / (RowsShown - 1)).Distinct();
}

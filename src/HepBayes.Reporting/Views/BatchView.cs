using System.Text.Json.Nodes;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;
using HepBayes.Runs;
using HepBayes.Runs.Batching;

namespace HepBayes.Reporting.Views;

/// <summary>The combined table of a batch, and its forest plot.</summary>
internal static class BatchView
{
    private const int RowsPerPlot = 50;
    private const string Table = "batch",
        Summaries = "summaries",
        Forest = "forest";

    private static readonly (string Name, Func<BatchRow, double> Of)[] Figures =
    [
        ("R0", row => row.R0),
        ("R0_q2.5", row => row.R0Lower),
        ("R0_q97.5", row => row.R0Upper),
        ("P(R0>1)", row => row.ProbabilityAboveOne),
        ("least_squares_R0", row => row.LeastSquaresR0),
        ("published_R0", row => row.PublishedR0),
        ("min_ess", row => row.MinEss),
        ("max_rhat", row => row.MaxRhat),
    ];

    public static Findings Of(IReadOnlyList<PlannedRun> runs, IReadOnlyList<BatchRow> rows, string? column)
    {
        var severalStudies = runs.Any(run => run.Study != runs[0].Study);
        List<Line> lines = [.. runs.Zip(rows, (run, row) => new Line(run, row, severalStudies))];
        var findings = new Findings(
            Table,
            (severalStudies ? "Batch" : $"Batch of {runs[0].Study}") + (column is null ? "" : $", by {column}")
        )
        {
            Json = new() { ["each"] = column, ["runs"] = JsonText.Array(lines.Select(line => line.ToJson())) },
        };
        findings.Add(Overview(lines, column ?? "Study"));
        findings.Say($"{rows.Count(row => row.Verdict is BatchVerdict.Converged)} of {rows.Count} runs converged.");
        foreach (
            var alike in lines
                .SelectMany(line => line.Row.Warnings, (line, warning) => (line.Label, Text: warning))
                .GroupBy(w => w.Text, w => w.Label)
        )
        {
            findings.Warn($"{string.Join(", ", alike)}: {alike.Key}");
        }

        findings.Csv(
            Table,
            ["study", "group", "folder", "verdict", .. Figures.Select(figure => figure.Name), "reason"],
            lines.Select(line =>
                (CsvCell[])
                    [
                        line.Run.Study,
                        line.Run.Group,
                        line.Folder,
                        line.Row.VerdictWord,
                        .. Cells(Figures.Select(figure => figure.Of(line.Row))),
                        line.Row.Reason,
                    ]
            )
        );
        findings.Csv(
            Summaries,
            ["study", "group", "verdict", .. DrawsFile.SummaryColumns],
            lines.SelectMany(
                line => line.Row.Summary,
                (line, s) =>
                    (CsvCell[])[line.Run.Study, line.Run.Group, line.Row.VerdictWord, s.Key, .. Cells(s.Value.Values)]
            )
        );
        foreach (
            var (page, part) in lines
                .Chunk(RowsPerPlot)
                .Where(part => part.Any(line => double.IsFinite(line.Row.R0)))
                .Index()
        )
        {
            findings.Figure(page == 0 ? Forest : $"{Forest}-{page + 1}", "R0 of each run.", () => Plot(part));
        }

        return findings;
    }

    /// <summary>Whether a file's name is that of a page of the forest plot.</summary>
    public static bool IsPlot(string name) => name.StartsWith(Forest, StringComparison.Ordinal);

    private static IEnumerable<CsvCell> Cells(IEnumerable<double> figures) => figures.Select(figure => (CsvCell)figure);

    private static TableBlock Overview(List<Line> lines, string heading)
    {
        List<(TableColumn Column, Func<BatchRow, string> Cell)> columns =
        [
            (new("R0 (95% interval)", true), row => Numerals.Interval(row.R0, row.R0Lower, row.R0Upper)),
            (new("P(R0 > 1)", true), row => Numerals.Fixed(row.ProbabilityAboveOne, 2)),
            (new("Least squares", true), row => Numerals.Of(row.LeastSquaresR0)),
            (new("Published", true), row =>
                double.IsNaN(row.PublishedR0) ? Numerals.Missing : Numerals.Exact(row.PublishedR0)
            ),
            (new("ESS", true), row => Numerals.Fixed(row.MinEss, 0)),
            (new("R-hat", true), row => Numerals.Fixed(row.MaxRhat, 3)),
            (new("Verdict"), row =>
                row.Reason is null ? row.VerdictWord : PlainText.OneLine($"{row.VerdictWord}: {row.Reason}")
            ),
        ];
        columns.RemoveAll(column => lines.TrueForAll(line => column.Cell(line.Row) == Numerals.Missing));
        return new(
            [new(heading), .. columns.Select(column => column.Column)],
            [.. lines.Select(line => (string[])[line.Label, .. columns.Select(column => column.Cell(line.Row))])]
        );
    }

    /// <summary>The axis is logarithmic when the values span more than a factor of 20.</summary>
    private static ForestChart Plot(Line[] lines)
    {
        static IEnumerable<Mark> Marks(BatchRow row) =>
            new Mark[]
            {
                new("Posterior median and 95% interval", row.R0, row.R0Lower, row.R0Upper),
                new("Least squares", row.LeastSquaresR0),
                new("Published", row.PublishedR0),
            }.Where(mark => double.IsFinite(mark.Value));

        var values = lines
            .SelectMany(line => Marks(line.Row))
            .SelectMany(mark => mark.Extent)
            .Where(double.IsFinite)
            .ToList();
        var rows = lines.Select(line => new ForestRow(
            line.Label + (line.Row.Reason is null ? "" : $" ({line.Row.VerdictWord})"),
            [.. Marks(line.Row)]
        ));
        return new(new("R0", Log: values.Min() > 1e-3 && values.Max() > 20 * values.Min()), [.. rows])
        {
            References = [new("R0 = 1", 1)],
        };
    }

    private sealed record Line(PlannedRun Run, BatchRow Row, bool NamesStudy)
    {
        public string Folder => Path.GetFileName(Run.Folder.Path);

        public string Label =>
            PlainText.OneLine(
                Run.Group is null ? Folder
                : NamesStudy ? $"{Run.Study}: {Run.Group}"
                : Run.Group
            );

        public JsonObject ToJson() =>
            JsonText.Map([
                ("study", Run.Study),
                ("group", Run.Group),
                ("folder", Folder),
                .. Row.ToJson().Select(entry => (entry.Key, entry.Value?.DeepClone())),
            ]);
    }
}

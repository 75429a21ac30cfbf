using System.Text.Json.Nodes;
using HepBayes.Analysis.Thresholds;
using HepBayes.Formats;
using HepBayes.Runs;
using HepBayes.Statistics;

namespace HepBayes.Reporting.Views;

/// <summary>What <c>fit</c> says when it ends, and the tables that the report shares with it.</summary>
internal static class FitView
{
    public static Findings Of(FinishedRun run)
    {
        var findings = new Findings("fit", $"Posterior of {run.Study.Name}") { Json = run.Manifest.ToJson() };

        findings.Add(ShortTable([.. run.Summaries.Where(s => run.Reproduction?.Has(s.Name) != true)]));
        findings.Add(run.Outcome.Converged ? new ParagraphBlock(Verdict(run)) : new WarningBlock(Verdict(run)));
        run.Outcome.Warnings.Except(run.Outcome.R0Notes).ToList().ForEach(findings.Warn);
        run.Outcome.Notes.ToList().ForEach(findings.Say);
        run.Outcome.Trust.ToList().ForEach(findings.Say);
        if (run.Reproduction is { } numbers)
        {
            findings.Add(R0Table(run, numbers));
            AddR0Sentences(run, numbers, findings);
            findings.Json["P(R0>1)"] = JsonText.Number(numbers.ChanceAboveOne);
            findings.Json["shares"] = JsonText.Map(numbers.Components.Select(c => (c.Name, JsonText.Number(c.Share))));
        }

        run.Outcome.LeastSquaresNotes.ToList().ForEach(findings.Say);
        findings.Json["folder"] = run.Folder.Path;
        findings.Json["summary"] = JsonText.Map(
            run.Summaries.Select(s =>
                (s.Name, (JsonNode?)JsonText.Map(DrawsFile.SummaryColumns.Skip(1), DrawsFile.Figures(s)))
            )
        );
        return findings;
    }

    public static void AddR0Sentences(FinishedRun run, ReproductionNumbers numbers, Findings findings)
    {
        findings.Say(R0Sentence(run.SummaryOf(numbers.R0.Name)!, numbers.ChanceAboveOne));
        foreach (var note in run.Outcome.R0Notes)
        {
            findings.Add(run.Outcome.Warnings.Contains(note) ? new WarningBlock(note) : new ParagraphBlock(note));
        }
    }

    public static string Verdict(FinishedRun run) => Convergence(run) + ModeText.Of(run.Outcome);

    private static string Convergence(FinishedRun run)
    {
        var (rhat, ess) = run.Varying.Any() ? (run.MaxRhat, run.MinEss) : (1, run.Draws.Count);
        return !run.Outcome.Converged
            ? $"Not converged. {run.Outcome.Reason}"
            : $"Converged: {run.Draws.Count} draws in {run.Draws.Chains} chains, with R-hat at most "
                + $"{Numerals.Fixed(rhat, 4)} and an effective sample size of at least {Numerals.Fixed(ess, 0)}."
                + string.Concat(run.Outcome.Paths?.Remarks().Select(remark => " " + remark) ?? []);
    }

    private static string R0Sentence(QuantitySummary r0, double chanceAboveOne) =>
        r0 switch
        {
            { Undefined: > 0 } => $"{r0.Name} is not defined for every draw.",
            { IsFixed: true } =>
                $"{r0.Name} is fixed at {Numerals.Of(r0.Median, 4)}: it depends on nothing that is estimated.",
            _ => $"{r0.Name} is {Numerals.Of(r0.Median)}, with 95% probability between {Numerals.Of(r0.Q2_5)} and "
                + $"{Numerals.Of(r0.Q97_5)}. P({r0.Name} > 1) = {Numerals.Fixed(chanceAboveOne, 2)}.",
        };

    public static TableBlock Table(IEnumerable<QuantitySummary> summaries) =>
        TableBlock.OfNumbers(Header, summaries.Select(Row));

    private static string[] Header =>
        ["Quantity", "Median (95% interval)", "Mean", "MCSE", "Bulk ESS", "Tail ESS", "R-hat"];

    private static string[] Row(QuantitySummary s) =>
        [
            s.Name,
            Numerals.Interval(s),
            Numerals.Of(s.Mean),
            Numerals.Of(s.McseMean, 2),
            Numerals.Fixed(s.EssBulk, 0),
            Numerals.Fixed(s.EssTail, 0),
            Numerals.Fixed(s.Rhat, 3),
        ];

    private static TableBlock ShortTable(List<QuantitySummary> summaries)
    {
        static string[] Worst(List<QuantitySummary> cells)
        {
            var varying = cells.Where(s => s.Varies).DefaultIfEmpty(cells[0]).ToList();
            return
            [
                Folding.Heading(cells[0].Name, cells.Count),
                Folding.Range(cells.Select(s => s.Median)),
                "",
                "",
                Numerals.Fixed(varying.Min(s => s.EssBulk), 0),
                Numerals.Fixed(varying.Min(s => s.EssTail), 0),
                Numerals.Fixed(varying.Max(s => s.Rhat), 3),
            ];
        }

        const string Caption =
            "An array shows the range of its medians and its worst diagnostics; summary.csv has each cell.";
        var rows = Folding.Rows(summaries, s => s.Name, Row, Worst);
        return TableBlock.OfNumbers(Header, rows, rows.Count < summaries.Count ? Caption : "");
    }

    public static TableBlock R0Table(FinishedRun run, ReproductionNumbers numbers) =>
        TableBlock.OfNumbers(
            ["", "Posterior (95% interval)", "Share", "Least squares", "Published"],
            numbers.All.Select(number =>
                new[]
                {
                    number.Name,
                    Numerals.Interval(run.SummaryOf(number.Name)!),
                    number.IsComponent ? Numerals.Percent(number.Share) : "",
                    Numerals.Of(run.Outcome.LeastSquares.GetValueOrDefault(number.Name, double.NaN)),
                    Numerals.Published(run.Study.Published.FirstOrDefault(figure => figure.Name == number.Name)),
                }
            )
        );
}

using System.Text.Json.Nodes;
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
        var results = R0Names(run);
        findings.Add(Table(run.Summaries.Where(s => !results.Contains(s.Name))));
        findings.Add(run.Outcome.Converged ? new ParagraphBlock(Verdict(run)) : new WarningBlock(Verdict(run)));
        run.Outcome.Warnings.Except(run.Outcome.R0Notes).ToList().ForEach(findings.Warn);
        run.Outcome.Notes.ToList().ForEach(findings.Say);
        run.Outcome.Trust.ToList().ForEach(findings.Say);
        if (results.Count > 0)
        {
            findings.Add(R0Table(run));
            AddR0Sentences(run, findings);
            findings.Json["P(R0>1)"] = JsonText.Number(ChanceAboveOne(run));
            findings.Json["shares"] = JsonText.Map(Components(run), Components(run).Select(name => Share(run, name)));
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

    public static void AddR0Sentences(FinishedRun run, Findings findings)
    {
        findings.Say(R0Sentence(run));
        foreach (var note in run.Outcome.R0Notes)
        {
            findings.Add(run.Outcome.Warnings.Contains(note) ? new WarningBlock(note) : new ParagraphBlock(note));
        }
    }

    public static IEnumerable<string> Components(FinishedRun run) =>
        R0Names(run).Where(name => Reproduction.R0Names.IsComponent(run.Study.Model, name));

    /// <summary>R0, its components, and any other reproduction numbers; empty if the model has no R0.</summary>
    public static IReadOnlyList<string> R0Names(FinishedRun run)
    {
        var model = run.Study.Model;
        return model.HasR0
            ? [.. run.Draws.Names.SkipWhile(name => name != model.R0Name).SkipLast(model.Reports.Count)]
            : [];
    }

    public static string Verdict(FinishedRun run)
    {
        var varying = run.Summaries.Where(s => s.Varies).ToList();
        return !run.Outcome.Converged
            ? $"Not converged. {run.Outcome.Reason}"
            : $"Converged: {run.Draws.Count} draws in {run.Draws.Chains} chains, with R-hat at most {Numerals.Fixed(varying.Select(s => s.Rhat).DefaultIfEmpty(1).Max(), 4)} "
                + $"and an effective sample size of at least {Numerals.Fixed(varying.Select(s => s.Ess).DefaultIfEmpty(run.Draws.Count).Min(), 0)}.";
    }

    private static string R0Sentence(FinishedRun run)
    {
        var r0 = run.SummaryOf(run.Study.Model.R0Name)!;
        return r0.Undefined > 0 ? $"{r0.Name} is not defined for every draw."
            : r0.IsFixed
                ? $"{r0.Name} is fixed at {Numerals.Of(r0.Median, 4)}: it depends on nothing that is estimated."
            : $"{r0.Name} is {Numerals.Of(r0.Median)}, with 95% probability between {Numerals.Of(r0.Q2_5)} and {Numerals.Of(r0.Q97_5)}. "
                + $"P({r0.Name} > 1) = {Numerals.Fixed(ChanceAboveOne(run), 2)}.";
    }

    public static TableBlock Table(IEnumerable<QuantitySummary> summaries) =>
        TableBlock.OfNumbers(
            ["Quantity", "Median (95% interval)", "Mean", "MCSE", "Bulk ESS", "Tail ESS", "R-hat"],
            summaries.Select(s =>
                new[]
                {
                    s.Name,
                    Numerals.Interval(s),
                    Numerals.Of(s.Mean),
                    Numerals.Of(s.McseMean, 2),
                    Numerals.Fixed(s.EssBulk, 0),
                    Numerals.Fixed(s.EssTail, 0),
                    Numerals.Fixed(s.Rhat, 3),
                }
            )
        );

    public static TableBlock R0Table(FinishedRun run) =>
        TableBlock.OfNumbers(
            ["", "Posterior (95% interval)", "Share", "Least squares", "Published"],
            R0Names(run)
                .Select(name =>
                    new[]
                    {
                        name,
                        Numerals.Interval(run.SummaryOf(name)!),
                        Components(run).Contains(name) ? Numerals.Percent(Share(run, name)) : "",
                        Numerals.Of(run.Outcome.LeastSquares.GetValueOrDefault(name, double.NaN)),
                        Numerals.Published(run.Study.Published.FirstOrDefault(figure => figure.Name == name)),
                    }
                )
        );

    public static double ChanceAboveOne(FinishedRun run) =>
        run.Draws[run.Study.Model.R0Name]
            .Average(r0 =>
                double.IsNaN(r0) ? double.NaN
                : r0 > 1 ? 1
                : 0
            );

    /// <summary>The mean over draws of the component's fraction of R0, so that the shares of a partition add up to 1.</summary>
    private static double Share(FinishedRun run, string component) =>
        run.Draws[component]
            .Zip(run.Draws[run.Study.Model.R0Name], (part, whole) => whole == 0 ? 0 : part / whole)
            .Average();
}

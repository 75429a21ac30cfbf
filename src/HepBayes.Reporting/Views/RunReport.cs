using HepBayes.Analysis.Thresholds;
using HepBayes.Inference;
using HepBayes.Reporting.Charts;
using HepBayes.Reporting.Html;
using HepBayes.Runs;

namespace HepBayes.Reporting.Views;

/// <summary>
/// Draws a run's figures and writes report.html, with the sections that analyses have saved in the folder.
/// </summary>
internal static class RunReport
{
    /// <summary>
    /// Loads fonts, drawing code and the template, so that a spare moment during sampling can pay for them.
    /// </summary>
    public static void WarmUp()
    {
        Figure.WarmUp();
        ReportWriter.WarmUp();
    }

    /// <summary>Returns warnings about the figures.</summary>
    public static IReadOnlyList<string> Write(FinishedRun run, int threads)
    {
        var saved = Saved(run.Folder);
        Findings[] r0 = run.Reproduction is { } numbers
            ? [Comparison(run, numbers, withTable: !saved.ContainsKey("compare")), Components(numbers)]
            : [];
        var diagnostics = Diagnostics(run);
        var cells = CellFigures.Of(run);
        var figures = r0.Append(diagnostics)
            .Append(cells)
            .OfType<Findings>()
            .SelectMany(f => f.Figures())
            .Concat(PosteriorSheets.Of(run))
            .Concat(PosteriorFigures.PerQuantity(run));
        IReadOnlyList<string> warnings = [];
        var placed = run.Folder.Files.Add(OnClash.WriteBeside, staging =>
            warnings = Findings.Draw(new RunFolder(staging).Plots, figures, threads)
        );

        Section? Take(string id) => saved.Remove(id, out var section) ? section : null;
        var page = new ReportPage(run.Study.Name, run.Study.Description, Verdict(run, warnings))
        {
            Headlines = Headlines(run),
            Sections =
            [
                .. new[]
                {
                    r0.FirstOrDefault()?.Section,
                    Take("compare"),
                    cells?.Section,
                    Take("fit-to-data"),
                    r0.LastOrDefault()?.Section,
                    Take("trust"),
                }.OfType<Section>(),
            ],
            Diagram = ModelDiagram.Of(run.Study.Model),
            Gallery = [.. PosteriorFigures.Drawn(run).Select(s => GalleryItem(run, s.Name))],
            FurtherSections = [.. Tables(run), diagnostics.Section, .. saved.Values],
            Methods = MethodsText.Paragraph(run),
            Command = MethodsText.Command(run.Manifest),
        };
        return
        [
            .. warnings,
            .. placed.Append(ReportWriter.Write(page, run.Folder)).Select(file => file.Warning).OfType<string>(),
        ];
    }

    private static SortedDictionary<string, Section> Saved(RunFolder folder) =>
        new(
            folder
                .Files.OwnFiles(Findings.IsSection)
                .Select(name => Path.Combine(folder.Path, name))
                .Select(file => Section.FromJson(File.ReadAllText(file), file))
                .DistinctBy(section => section.Id)
                .ToDictionary(section => section.Id),
            StringComparer.Ordinal
        );

    private static ReportVerdict Verdict(FinishedRun run, IReadOnlyList<string> figureWarnings) =>
        new(
            !run.Outcome.Converged ? VerdictLevel.Bad
                : run.Outcome.Warnings.Count > 0 ? VerdictLevel.Caution
                : VerdictLevel.Good,
            FitView.Verdict(run),
            [.. run.Outcome.Warnings, .. run.Outcome.Trust, .. figureWarnings]
        );

    private static List<Headline> Headlines(FinishedRun run)
    {
        if (run.Reproduction is not { R0.Name: var name } numbers)
        {
            return [];
        }

        var r0 = run.SummaryOf(name)!;
        return
        [
            new(
                name,
                Numerals.Of(r0.Median),
                r0.IsFixed ? "fixed" : $"95% interval {Numerals.Of(r0.Q2_5)} to {Numerals.Of(r0.Q97_5)}"
            ),
            new($"P({name} > 1)", Numerals.Fixed(numbers.ChanceAboveOne, 2), "the chance that a rare infection grows"),
            .. run
                .Outcome.LeastSquares.Where(e => e.Key == name)
                .Select(e => new Headline("Least squares", Numerals.Of(e.Value), "the best point found")),
            .. run
                .Study.Published.Where(p => p.Name == name)
                .Select(p => new Headline(
                    "Published",
                    Numerals.Exact(p.Value),
                    p is { Lower: { } low, Upper: { } high } ? $"{Numerals.Exact(low)} to {Numerals.Exact(high)}" : ""
                )),
        ];
    }

    private static Findings Comparison(FinishedRun run, ReproductionNumbers numbers, bool withTable)
    {
        var name = run.Study.Model.R0Name;
        var findings = new Findings("posterior-r0", $"{name} beside other estimates");
        FitView.AddR0Sentences(run, numbers, findings);
        findings.Figure("r0", $"The posterior of {name}, with the other estimates marked.", () =>
            PosteriorFigures.Histogram(run, run.SummaryOf(name)!)
        );
        if (withTable)
        {
            findings.Add(FitView.R0Table(run, numbers));
            run.Outcome.LeastSquaresNotes.ToList().ForEach(findings.Say);
        }

        return findings;
    }

    private static Findings Components(ReproductionNumbers numbers)
    {
        var findings = new Findings("components", $"Where {numbers.R0.Name} comes from");
        findings.Say(
            "Each component counts the new infections that one infection causes along some pathways. "
                + "Components that overlap do not add up."
        );
        findings.Figure("components", "Medians, quartiles and 95% intervals.", () =>
            PosteriorFigures.Components(numbers)
        );
        return findings;
    }

    private static Section[] Tables(FinishedRun run)
    {
        var findings = new Findings("tables", "How the tables were read");
        foreach (var table in run.Study.Tables)
        {
            findings.Say(string.Join(' ', [$"{table.Name}:", .. table.Notes]));
        }

        CheckView.DescribeInputs(run.Study, findings);
        return run.Study.Tables.Count + run.Study.Inputs.Count > 0 ? [findings.Section] : [];
    }

    private static Findings Diagnostics(FinishedRun run)
    {
        var (findings, outcome) = (new Findings("diagnostics", "Diagnostics"), run.Outcome);
        findings.Add(FitView.Table(run.Summaries));
        findings.Table(
            ["Move", "Proposed", "Accepted"],
            outcome.Acceptance.Select(move => new[] { move.Move, $"{move.Proposed}", Numerals.Percent(move.Rate) })
        );
        findings.Say(
            $"The solver failed for {outcome.Sampling.SolverFailures} proposals after warm-up, "
                + $"and for {outcome.Warmup.SolverFailures} during it."
        );
        if (outcome.Paths is { } paths)
        {
            findings.Say(paths.DescribeDivergences());
        }

        if (run.Varying.Any())
        {
            findings.Figure(
                "ranks",
                "Ranks of each chain's draws, for the slowest quantities. Chains that mix are flat.",
                () => PosteriorFigures.Ranks(run)
            );
            findings.Figure("autocorrelation", "Autocorrelation of the kept draws, for the slowest quantities.", () =>
                PosteriorFigures.Autocorrelations(run)
            );
        }

        if (run.Study.Priors.Count(prior => run.SummaryOf(prior.Name)!.Varies) > 1)
        {
            findings.Figure("pairs", "The most strongly related unknowns, with their rank correlations.", () =>
                PosteriorFigures.Pairs(run)
            );
        }

        return findings;
    }

    private static GalleryItem GalleryItem(FinishedRun run, string name)
    {
        var quantity = Quantity.Named(run.Study.Model, name);
        var heading = quantity.Kind switch
        {
            QuantityKind.Parameter => "Parameters",
            QuantityKind.InitialCondition => "Initial conditions",
            QuantityKind.Report => "Reports",
            _ => "R0 and components",
        };
        var trace = FileStem.Of(PosteriorFigures.TraceName(name));
        var histogram = FileStem.Of(PosteriorFigures.HistogramName(name));
        return new(name, heading, trace, histogram, quantity.IsReproductionNumber ? "" : quantity.Description);
    }
}

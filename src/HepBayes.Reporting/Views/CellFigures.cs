using HepBayes.Analysis.Forecasting;
using HepBayes.Language;
using HepBayes.Reporting.Charts;
using HepBayes.Runs;
using HepBayes.Statistics;

namespace HepBayes.Reporting.Views;

/// <summary>The posterior of each array with many cells, as one figure in the place of two for every cell.</summary>
internal static class CellFigures
{
    private const int RowsOnPage = 50;

    /// <summary>Bands are drawn as a curve from this many on.</summary>
    private const int MinBandsOnCurve = 10;

    private const int MaxCurves = 36;

    /// <summary>Null if no array has enough cells.</summary>
    public static Findings? Of(FinishedRun run)
    {
        var model = run.Study.Model;
        var elements = model
            .Parameters.Select(p => (Name: p.OutputName, p.Element))
            .Concat(model.Reports.Select(report => (report.Name, report.Element)))
            .DistinctBy(one => one.Name)
            .ToDictionary(one => one.Name, one => one.Element);
        var findings = new Findings("cells", "Estimates by group");
        foreach (var cells in Arrays(run))
        {
            var name = CellName.Of(cells[0].Name).Array;
            var known = cells.ConvertAll(cell => elements.GetValueOrDefault(cell.Name));
            var along = known.Contains(null)
                ? null
                : known[0]!.Shape.Groups.Where(g => g.Edges is not null).MaxBy(g => g.Count);
            if (along is { Count: >= MinBandsOnCurve } && known[0]!.Shape.Size <= MaxCurves * along.Count)
            {
                findings.Figure($"cells-{name}", $"{name} by {along}: medians and 95% intervals.", () =>
                    Curves(run, name, along, [.. cells.Zip(known, (cell, element) => (cell.Name, element!))])
                );
                continue;
            }

            foreach (var (page, suffix) in Folding.Pages(cells, RowsOnPage))
            {
                findings.Figure(
                    $"cells-{name}{suffix}",
                    $"{name} in each cell: medians, quartiles and 95% intervals.",
                    () => Forest(run, name, page, cells)
                );
            }
        }

        return findings.HasFigures ? findings : null;
    }

    /// <summary>The arrays that are drawn whole, each with its cells that have something to show.</summary>
    public static IEnumerable<List<QuantitySummary>> Arrays(FinishedRun run) =>
        Folding
            .ByArray(run.Summaries.Where(s => !s.IsFixed && s.Undefined < run.Draws.Count), s => s.Name)
            .Where(cells => cells.Count > Folding.MaxCells);

    /// <summary>One page of an array's cells, on a scale that all its pages share.</summary>
    private static BoxChart Forest(FinishedRun run, string name, QuantitySummary[] page, List<QuantitySummary> cells)
    {
        var isR0 = run.Study.Model.HasR0 && name == run.Study.Model.R0Name;
        var lowest = cells.Min(cell => cell.Q2_5);
        var axis = new ChartAxis(name, Log: lowest > 0 && cells.Max(cell => cell.Q97_5) > 50 * lowest);
        var whole = Scale.Covering(axis, cells.SelectMany(cell => new[] { cell.Q2_5, cell.Q97_5, isR0 ? 1 : lowest }));
        var isShared = page.Length < cells.Count && cells.TrueForAll(cell => cell.Undefined == 0);
        return new(
            isShared ? axis with { Min = whole.Min, Max = whole.Max } : axis,
            [.. page.Select(cell => new NamedValues(CellName.Of(cell.Name).Label, run.Draws[cell.Name]))]
        )
        {
            References = isR0 ? [new($"{name} = 1", 1)] : [],
        };
    }

    /// <summary>A panel for each cell of the other groups.</summary>
    private static Chart Curves(FinishedRun run, string name, Group along, List<(string Name, Element Element)> cells)
    {
        var shape = cells[0].Element.Shape;
        var others = shape.Without([along]);
        var panelOf = others.CellsUnder(shape);
        return TimeCharts.Multiples(
            cells
                .GroupBy(cell => panelOf[cell.Element.Cell])
                .Select(panel =>
                {
                    double[] edges = [.. panel.Select(cell => along.Edges![cell.Element.Level(along)!.Value])];
                    var curve = TimeCharts.Median(
                        "Median",
                        edges,
                        [.. panel.Select(cell => Percentiles.Of(run.Draws[cell.Name]))]
                    );
                    return new LineChart(new(along.Name), new(name), [curve]) { Title = others.Label(panel.Key) };
                })
        );
    }
}

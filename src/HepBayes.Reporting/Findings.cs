using System.Text.Json.Nodes;
using HepBayes.Reporting.Charts;
using HepBayes.Runs;

namespace HepBayes.Reporting;

/// <summary>
/// What a command found, gathered once for every outlet: the terminal, <c>--json</c>, files and the report. Charts and CSV tables are
/// made only if they are saved.
/// </summary>
/// <param name="id">The stem of its files, and its place in a run's report. Running the command again replaces them.</param>
internal sealed class Findings(string id, string title)
{
    public const string SectionSuffix = ".section.json";

    private readonly List<Block> blocks = [];
    private readonly List<(string Name, Func<Chart> Make)> charts = [];
    private readonly List<(string Name, Action<TextWriter> Write)> tables = [];

    public JsonObject Json { get; init; } = [];

    public Section Section => new(id, title, blocks);

    public bool HasFigures => charts.Count > 0;

    public void Add(Block block) => blocks.Add(block);

    public void Say(string text) => Add(new ParagraphBlock(text));

    public void Warn(string text) => Add(new WarningBlock(text));

    public void Table(IEnumerable<string> header, IEnumerable<IReadOnlyList<string>> rows, string caption = "") =>
        Add(TableBlock.OfNumbers(header, rows, caption));

    public void Figure(string name, string caption, Func<Chart> make)
    {
        charts.Add((name, make));
        Add(new FigureBlock(FileStem.Of(name), caption));
    }

    public void Csv(string name, IEnumerable<string> header, IEnumerable<CsvCell[]> rows) =>
        tables.Add((name, writer => CsvOutput.Write(writer, header, rows)));

    public IEnumerable<(string Name, Figure Figure)> Figures() => charts.Select(chart => (chart.Name, new Figure(chart.Make())));

    /// <summary>Saves the results where a run's report will find them, and returns warnings about the figures.</summary>
    public IReadOnlyList<string> SaveIn(RunFolder run, bool figures = true)
    {
        var warnings = Save(run.Analyses, run.Plots, figures);
        AtomicFile.WriteText(Path.Combine(run.Analyses, FileStem.Of(id) + SectionSuffix), Section.ToJson());
        return warnings;
    }

    /// <summary>Saves the JSON, the CSV tables and the figures, and returns warnings about the figures.</summary>
    public IReadOnlyList<string> Save(string folder, string plots, bool figures = true)
    {
        AtomicFile.WriteText(Path.Combine(folder, FileStem.Of(id) + ".json"), JsonText.Write(Json));
        foreach (var (name, write) in tables)
        {
            AtomicFile.WriteText(Path.Combine(folder, FileStem.Of(name) + ".csv"), write);
        }

        return figures && HasFigures ? Draw(plots, Figures()) : [];
    }

    /// <summary>A machine without fonts gets the reason as a warning, and keeps its numbers.</summary>
    public static IReadOnlyList<string> Draw(string folder, IEnumerable<(string Name, Figure Figure)> figures, int threads = -1) =>
        Charts.Figure.Unavailable is { } reason
            ? [$"No figures were drawn. {reason}"]
            : [.. Charts.Figure.SaveAll(folder, [.. figures], threads).Select(saved => saved.Warning).OfType<string>().Distinct()];
}

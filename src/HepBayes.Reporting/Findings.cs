using System.Text.Json.Nodes;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;
using HepBayes.Runs;

namespace HepBayes.Reporting;

/// <summary>
/// What a command found, gathered once for every outlet: the terminal, <c>--json</c>, files and the report. Charts and
/// CSV tables are made only if they are saved.
/// </summary>
/// <param name="id">
/// The stem of its files, and its place in a run's report. Running the command again replaces them.
/// </param>
internal sealed class Findings(string id, string title)
{
    private const string SectionSuffix = ".section.json";

    private readonly List<SectionBlock> blocks = [];
    private readonly List<(string Name, Func<Chart> Make)> charts = [];
    private readonly List<(string Name, Action<TextWriter> Write)> tables = [];

    public JsonObject Json { get; init; } = [];

    public Section Section => new(id, title, blocks);

    public bool HasFigures => charts.Count > 0;

    /// <summary>
    /// Whether a name in a run's folder is that of a saved section, also of one written beside the user's edit of it.
    /// </summary>
    public static bool IsSection(string name) =>
        name.StartsWith("analyses/", StringComparison.Ordinal)
        && OutputFolder.WantedName(name).EndsWith(SectionSuffix, StringComparison.Ordinal);

    public void Add(SectionBlock block) => blocks.Add(block);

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

    public IEnumerable<(string Name, Figure Figure)> Figures() =>
        charts.Select(chart => (chart.Name, new Figure(chart.Make())));

    /// <summary>Saves the results where a run's report will find them, and returns warnings about the files.</summary>
    public IReadOnlyList<string> SaveIn(RunFolder run, bool figures = true) =>
        Publish(run.Files, OnClash.WriteBeside, staging =>
        {
            var aside = new RunFolder(staging);
            AtomicFile.WriteText(Path.Combine(aside.Analyses, FileStem.Of(id) + SectionSuffix), Section.ToJson());
            return Write(aside.Analyses, aside.Plots, figures);
        });

    /// <summary>
    /// Saves the JSON, the CSV tables and the figures, or none if a file of the user's is in the way. Returns warnings.
    /// </summary>
    public IReadOnlyList<string> Save(OutputFolder folder) =>
        Publish(folder, OnClash.Refuse, staging => Write(staging, staging, true));

    /// <summary>
    /// Saves the results, then removes the files of earlier ones that these have not replaced. Returns warnings.
    /// </summary>
    public IReadOnlyList<string> Replace(OutputFolder folder, bool figures, Func<string, bool> isEarlier)
    {
        IReadOnlyList<string> warnings = [];
        var placed = folder.Add(OnClash.WriteBeside, staging => warnings = Write(staging, staging, figures));
        var names = placed.Select(file => Path.GetFileName(file.Path)).ToHashSet();
        folder.Remove(name => isEarlier(name) && !names.Contains(name));
        return [.. warnings, .. placed.Select(file => file.Warning).OfType<string>()];
    }

    /// <summary>
    /// Puts in a folder what <paramref name="write"/> writes aside, and adds to the warnings that it returns.
    /// </summary>
    private static IReadOnlyList<string> Publish(
        OutputFolder folder,
        OnClash onClash,
        Func<string, IReadOnlyList<string>> write
    )
    {
        IReadOnlyList<string> warnings = [];
        var placed = folder.Add(onClash, staging => warnings = write(staging));
        return [.. warnings, .. placed.Select(file => file.Warning).OfType<string>()];
    }

    /// <summary>A machine without fonts gets the reason as a warning, and keeps its numbers.</summary>
    public static IReadOnlyList<string> Draw(
        string folder,
        IEnumerable<(string Name, Figure Figure)> figures,
        int threads = 0
    ) =>
        Charts.Figure.Unavailable is { } reason
            ? [$"No figures were drawn. {reason}"]
            :
            [
                .. Charts
                    .Figure.SaveAll(folder, [.. figures], threads)
                    .Select(saved => saved.Warning)
                    .OfType<string>()
                    .Distinct(),
            ];

    private IReadOnlyList<string> Write(string folder, string plots, bool figures)
    {
        AtomicFile.WriteText(Path.Combine(folder, FileStem.Of(id) + ".json"), JsonText.Write(Json));
        foreach (var (name, write) in tables)
        {
            AtomicFile.WriteText(Path.Combine(folder, FileStem.Of(name) + ".csv"), write);
        }

        return figures && HasFigures ? Draw(plots, Figures()) : [];
    }
}

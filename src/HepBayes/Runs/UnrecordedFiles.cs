using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace HepBayes.Runs;

/// <summary>
/// Recognises output that has no <see cref="Ledger"/>: that of version 0.1, or a copy made without hidden files. Since
/// an edit would go unseen, such a file is only presumed to be HepBayes's, and is kept in superseded/ when it is
/// replaced.
/// </summary>
internal static partial class UnrecordedFiles
{
    private const string SectionSuffix = ".section.json";

    /// <summary>The files of a run's or a batch's folder.</summary>
    public static List<LedgerEntry> In(string folder)
    {
        if (File.Exists(Path.Combine(folder, Batching.BatchFolder.Marker)))
        {
            return Entries(folder, FilesOf(folder, "").Where(name => BatchFile().IsMatch(name)), Owner.Presumed);
        }

        var run = new RunFolder(folder);
        if (!File.Exists(run.ManifestFile))
        {
            return [];
        }

        RunManifest? manifest;
        try
        {
            manifest = RunManifest.Parse(File.ReadAllText(run.ManifestFile), run.ManifestFile);
        }
        catch (InputException)
        {
            // Without the lock file, this is the folder of another program that has a run.json.
            return File.Exists(run.LockFile)
                ? Entries(folder, Results(run).Concat(FilesOf(folder, "inputs")), Owner.Presumed)
                : [];
        }

        var copies = manifest.Inputs.Keys.Where(name => RunInputs.IsUnchanged(run, manifest, name));
        return
        [
            .. Entries(folder, copies.Select(name => "inputs/" + Path.GetFileName(name)), Owner.HepBayes),
            .. Entries(folder, Results(run).Concat(Exports(folder, manifest)), Owner.Presumed),
        ];
    }

    /// <summary>
    /// The files that an earlier run of the same command left, where new ones of the same names are about to go.
    /// </summary>
    public static List<LedgerEntry> Namesakes(string folder, string staging, IReadOnlyList<string> names, Ledger ledger)
    {
        var unknown = names
            .Where(name => !ledger.Names.Contains(name) && Fingerprint.OfFile(Path.Combine(folder, name)) is not null)
            .ToList();
        var hasResults = unknown.Exists(name =>
            name.EndsWith(".json", StringComparison.Ordinal)
            && HaveLikeKeys(Path.Combine(folder, name), Path.Combine(staging, name))
        );
        return Entries(
            folder,
            unknown.Where(name => hasResults || IsExport(Path.Combine(folder, name), Path.Combine(staging, name))),
            Owner.Presumed
        );
    }

    private static List<LedgerEntry> Entries(string folder, IEnumerable<string> names, Owner owner) =>
        [
            .. from name in names
            let content = Fingerprint.OfFile(Path.Combine(folder, name))
            where content is not null
            select new LedgerEntry(owner, content.Value, name),
        ];

    private static IEnumerable<string> Results(RunFolder run)
    {
        var analyses = FilesOf(run.Path, "analyses");
        var sections = analyses.FindAll(name =>
            name.EndsWith(SectionSuffix, StringComparison.Ordinal) && AnalysisFile().IsMatch(name)
        );
        var sectionText = string.Concat(sections.Select(name => File.ReadAllText(Path.Combine(run.Path, name))));
        var quantities = FirstLine(run.DrawsFile).Split(',').Select(name => NotInStem().Replace(name, "_")).ToHashSet();
        bool IsFigure(string name) =>
            Path.GetExtension(name) is ".png" or ".svg"
            && Path.GetFileNameWithoutExtension(name) is var stem
            && (
                stem is "r0" or "components" or "ranks" or "autocorrelation" or "pairs"
                || sectionText.Contains($"\"stem\": \"{stem}\"", StringComparison.Ordinal)
                || (
                    QuantityFigure().Match(stem) is { Success: true } match
                    && quantities.Contains(match.Groups[1].Value)
                )
            );
        return
        [
            RunFolder.ManifestName,
            RunFolder.DrawsName,
            RunFolder.SummaryName,
            RunFolder.ReportName,
            .. analyses.Where(name => AnalysisFile().IsMatch(name)),
            .. FilesOf(run.Path, "plots").Where(IsFigure),
        ];
    }

    private static IEnumerable<string> Exports(string folder, RunManifest manifest)
    {
        var stem = "exports/" + Path.GetFileNameWithoutExtension(manifest.Study);
        return FilesOf(folder, "exports")
            .Where(name => name == stem + ".nc" || name == stem + ".tex" || IsChainFile(name));

        bool IsChainFile(string name) => ChainFile().IsMatch(name) && IsStanCsv(Path.Combine(folder, name));
    }

    private static List<string> FilesOf(string folder, string part) =>
        Directory.Exists(Path.Combine(folder, part))
            ?
            [
                .. Directory
                    .GetFiles(Path.Combine(folder, part))
                    .Select(file => $"{part}/{Path.GetFileName(file)}".TrimStart('/')),
            ]
            : [];

    private static bool IsExport(string oldFile, string newFile) =>
        Path.GetExtension(oldFile) switch
        {
            ".nc" => File.ReadAllBytes(oldFile).AsSpan().IndexOf("HepBayes"u8) >= 0,
            ".tex" => FrameOf(oldFile).SequenceEqual(FrameOf(newFile)),
            _ => IsStanCsv(oldFile),
        };

    /// <summary>What every LaTeX export has in common: its opening, its style and its end.</summary>
    private static IEnumerable<string> FrameOf(string file) =>
        File.ReadLines(file).Take(2).Concat(File.ReadLines(file).TakeLast(1));

    private static bool IsStanCsv(string file) =>
        FirstLine(file).StartsWith("# Written by HepBayes", StringComparison.Ordinal);

    private static string FirstLine(string file) =>
        new FileInfo(file) is { Exists: true, Length: > 0 } ? File.ReadLines(file).FirstOrDefault() ?? "" : "";

    /// <summary>Options add and remove keys, so it is enough that most of the old file's are in the new one.</summary>
    private static bool HaveLikeKeys(string oldFile, string newFile)
    {
        try
        {
            return JsonNode.Parse(File.ReadAllText(oldFile)) is JsonObject old
                && JsonNode.Parse(File.ReadAllText(newFile)) is JsonObject fresh
                && 2 * old.Count(entry => fresh.ContainsKey(entry.Key)) > old.Count;
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"^(batch\.(json|csv)|summaries\.csv|forest(-\d+)?\.(png|svg))$")]
    private static partial Regex BatchFile();

    [GeneratedRegex(
        "^analyses/(calibrate|calibration-replicates|check|compare(-models)?|(endemic-)?elasticities"
            + "|fit-to-data|lsq(-bootstrap)?"
            + "|forecast(-states|-scenarios|-counts|-held-out)?|prior-predictive|prior-r0|r0"
            + "|sensitivity(-over-time)?|simulate|sweep-.+"
            + @"|trust(-priors|-unknowns)?)\.(csv|json|section\.json)$"
    )]
    private static partial Regex AnalysisFile();

    [GeneratedRegex(@"^(?:trace|histogram)-([^.]+)(\.[0-9a-f]{8})?$")]
    private static partial Regex QuantityFigure();

    [GeneratedRegex(@"[^\p{L}\p{Nd}_-]")]
    private static partial Regex NotInStem();

    [GeneratedRegex(@"_\d+\.csv$")]
    private static partial Regex ChainFile();
}

using System.Globalization;
using System.Text.RegularExpressions;
using HepBayes.Language;
using HepBayes.Reporting;

namespace HepBayes.Workflows.Papers;

/// <summary>Computes the papers' figures through the public API, as a user of the library would.</summary>
internal static partial class ReproduceWorkflow
{
    private const string Every = "|*}";

    public static Findings Run(IReadOnlyList<string> names, WorkflowContext context)
    {
        var findings = new Findings("reproduce", "Published and computed figures");
        foreach (var (done, name) in names.Index())
        {
            var paper = Paper.Load(name);
            context.Progress?.Report(new($"Recomputing {name}", (double)done / names.Count));
            var figures = RunTasks(paper, context.Cancellation);
            var claims = paper.Claims.Select(claim => new CheckedClaim(claim, Evaluate(claim.Computed, figures)));
            PaperView.AddTo(findings, name, paper, [.. claims]);
        }

        return findings;
    }

    /// <summary>The figures, by task and then by key.</summary>
    private static Dictionary<string, Dictionary<string, double>> RunTasks(Paper paper, CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("hepbayes-");
        var files = paper.Files ?? [];
        string PathOf(string name) => Path.Combine(folder.FullName, name);
        Dictionary<string, double> Run(PaperTask task)
        {
            var study = Study.Load(files.ContainsKey(task.Study) ? PathOf(task.Study) : task.Study);
            study = (task.Set ?? []).Aggregate(study, (changed, value) => changed.With(value.Key, value.Value));
            return task.Run(study, cancellation).ToDictionary(figure => figure.Key, figure => figure.Value);
        }

        try
        {
            foreach (var (name, text) in files)
            {
                File.WriteAllText(PathOf(name), text);
            }

            return paper.Tasks.ToDictionary(task => task.Key, task => Run(task.Value));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static double Evaluate(string expression, Dictionary<string, Dictionary<string, double>> figures)
    {
        Dictionary<string, double> TaskOf(Match reference) => figures[reference.Groups["task"].Value];
        string Number(Match reference) =>
            string.Create(CultureInfo.InvariantCulture, $"({TaskOf(reference)[reference.Groups["key"].Value]})");

        if (expression.Contains(Every, StringComparison.Ordinal))
        {
            var keys = TaskOf(Reference().Match(expression)).Keys;
            return keys.Sum(key => Evaluate(expression.Replace(Every, $"|{key}}}"), figures));
        }

        var source = SourceFile.FromText($"param value = {Reference().Replace(expression, Number)}", "claim.hb");
        return StudyLoader.Load(source).Model.Parameters[0].Default.Value;
    }

    [GeneratedRegex(@"\{(?<task>[^|]+)\|(?<key>[^}]+)\}")]
    private static partial Regex Reference();
}

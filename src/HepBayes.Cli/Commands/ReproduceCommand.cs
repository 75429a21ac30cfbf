using System.CommandLine;
using HepBayes.Cli.Papers;
using HepBayes.Reporting;

namespace HepBayes.Cli.Commands;

internal static class ReproduceCommand
{
    public static Command Create(Terminal terminal)
    {
        var name = new Argument<string?>("paper")
        {
            Description = "A paper, by the name of its study [default: all five]",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var json = Options.Json();
        var command = new Command("reproduce", "Recompute the papers' figures, and say where and why they differ")
        {
            name,
            json,
        };
        command.SetAction(parsed =>
        {
            List<Paper> papers = [.. (parsed.GetValue(name) is { } only ? [only] : Paper.Names).Select(Paper.Load)];
            var findings = ProgressBar.While(terminal, progress =>
            {
                var all = new Findings("reproduce", "Published and computed figures");
                foreach (var (done, paper) in papers.Index())
                {
                    progress.Report(new($"Recomputing {paper.Name}", (double)done / papers.Count));
                    PaperView.AddTo(all, paper, Recomputation.Of(paper));
                }

                return all;
            });
            terminal.Print(findings, parsed.GetValue(json));
            return ExitCode.Done;
        });
        return command;
    }
}

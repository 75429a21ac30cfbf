using System.CommandLine;
using HepBayes.Analysis.Comparison;
using HepBayes.Errors;
using HepBayes.Reporting.Views;
using HepBayes.Runs;

namespace HepBayes.Cli.Commands;

internal static class CompareCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new AnalysisOptions(terminal, "run", needsRun: true);
        var search = new SearchOptions();
        var others = new Argument<string[]>("others")
        {
            Description = "More runs on the same data, to rank their models",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var command = search.AddTo(
            options.AddTo(
                new("compare", "Set a posterior beside least squares and published values, or rank several runs")
            )
        );
        command.Add(others);
        command.SetAction(parsed =>
        {
            var input = options.Open(parsed);
            var criterion = search.Criterion(parsed);
            var isChanged = options.Settings(parsed).Length > 0;
            var run = input.Run!;
            if (parsed.GetValue(others) is not [_, ..] paths)
            {
                terminal.Warn(
                    isChanged ? ["--set changes only least squares here. The posterior stays as it was fitted."] : []
                );
                var comparison = ProgressBar.While(terminal, progress =>
                    EstimateComparison.Of(
                        run.Study,
                        run.Summaries,
                        criterion,
                        search.Read(parsed, progress) with
                        {
                            Posterior = run.Draws,
                        }
                    )
                );
                return options.Deliver(parsed, input, ComparisonView.Of(run.Study.Name, comparison));
            }

            if (isChanged)
            {
                throw new InputException(
                    ErrorCode.BadSetting,
                    new("--set"),
                    "Runs are ranked as they were fitted.",
                    "Fit the study again with --set, and compare that run."
                );
            }

            var candidates = Candidates([run, .. paths.Select(path => options.OpenRun(path))]);
            var ranking = ProgressBar.While(terminal, progress =>
                ModelRanking.Of(candidates, criterion, search.Read(parsed, progress))
            );
            return options.Deliver(parsed, input, RankingView.Of(ranking), candidates.Select(other => other.Study));
        });
        return command;
    }

    private static List<Candidate> Candidates(FinishedRun[] runs) =>
        runs.GroupBy(run => Path.TrimEndingDirectorySeparator(Path.GetFullPath(run.Folder.Path)))
            .FirstOrDefault(same => same.Count() > 1)
            is { } twice
            ? throw new InputException(
                ErrorCode.RunNotComparable,
                new(twice.First().Folder.Path),
                "This run is named twice.",
                "Name each run once."
            )
            :
            [
                .. runs.Select(run => new Candidate(
                    Path.TrimEndingDirectorySeparator(run.Folder.Path),
                    run.Study,
                    run.Draws
                )),
            ];
}

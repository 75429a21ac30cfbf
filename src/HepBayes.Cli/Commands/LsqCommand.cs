using System.CommandLine;
using HepBayes.Errors;
using HepBayes.Inference.LeastSquares;
using HepBayes.Reporting.Views;

namespace HepBayes.Cli.Commands;

internal static class LsqCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new AnalysisOptions(terminal, "study");
        var search = new SearchOptions();
        var noProfiles = new Option<bool>("--no-profiles") { Description = "Leave out the profile intervals" };
        var before = Options.Number(
            "--total-before",
            "Cases before the first row, from which running totals start in MAPE and RMSPE",
            0.0,
            0,
            1e300
        );
        var command = search.AddTo(
            options.AddTo(
                new("lsq", "Fit by least squares, with bootstrap and profile intervals") { noProfiles, before }
            )
        );
        command.SetAction(parsed =>
        {
            var input = options.Open(parsed);
            var criterion = search.Criterion(parsed);
            if (parsed.GetValue(before) > 0 && (criterion != Criterion.Totals || input.Study.Series.Count > 1))
            {
                throw new InputException(
                    ErrorCode.BadSetting,
                    new("--total-before"),
                    "This applies to the running total of a single series.",
                    "Add --on totals, or leave it out."
                );
            }

            var fit = ProgressBar.While(terminal, progress =>
                LeastSquaresFit.Run(
                    input.Study,
                    criterion,
                    search.Read(parsed, progress) with
                    {
                        Profiles = !parsed.GetValue(noProfiles),
                        Posterior = input.Run?.Draws,
                    }
                )
            );
            return options.Deliver(parsed, input, LeastSquaresView.Of(fit, parsed.GetValue(before)));
        });
        return command;
    }
}

using System.CommandLine;
using HepBayes.Analysis.Calibration;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Reporting.Views;

namespace HepBayes.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create(Terminal terminal)
    {
        var (options, sampler) = (
            new SubjectOptions(terminal, "study"),
            new SamplerOptions(CalibrationSettings.UsualSampler)
        );
        var replicates = Options.Number(
            "--replicates",
            "Data sets to simulate and fit",
            200,
            1,
            CalibrationResult.MostReplicates
        );
        var truth = new Option<string>("--truth")
        {
            Description = "Simulate from this study, which --set leaves as it is",
            HelpName = "study",
        };
        var (refits, on) = (LeastSquaresOptions.Bootstrap(CalibrationSettings.UsualRefits), LeastSquaresOptions.On());
        var command = new Command("calibrate", "Check the posterior on data simulated from the priors")
        {
            replicates,
            truth,
            refits,
            on,
        };
        var slurm = new SlurmOptions();
        slurm
            .AddTo(sampler.AddTo(options.AddTo(command)))
            .SetAction(parsed =>
            {
                var (subject, count) = (options.Open(parsed), parsed.GetValue(replicates));
                var settings = new CalibrationSettings(
                    sampler.Read(parsed),
                    parsed.GetValue(refits),
                    Criteria.Parse(parsed.GetRequiredValue(on))
                );
                var job = new CalibrationJob(
                    subject.Study,
                    settings,
                    parsed.GetValue(truth) is { } path ? StudyLoader.Load(path) : null
                );
                var shared = options.Folder(parsed) ?? Path.Combine("runs", subject.Study.Name + "-calibration");
                var finished = slurm.Read(parsed, shared, terminal) is { } cluster
                    ? CalibrationJobs.OnCluster(job, options.Settings(parsed, subject), count, cluster, terminal)
                    : ProgressBar.While(terminal, progress =>
                        job.RunAll(count, done => progress("Fitting simulated data", (double)done / count))
                    );
                if (finished is null)
                {
                    terminal.Tell("Stopped. The same command again does only the replicates that are missing.");
                    return ExitCode.NotConverged;
                }

                var result = CalibrationResult.Collect(finished, count, subject.Study.Model.R0Name);
                options.Deliver(parsed, subject, CalibrationView.Of(job, result), job.Truth ?? job.Study);
                return result.IsTroubled ? ExitCode.NotConverged : ExitCode.Done;
            });
        return command;
    }
}

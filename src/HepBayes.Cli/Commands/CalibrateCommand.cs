using System.CommandLine;
using HepBayes.Analysis.Calibration;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Reporting.Views;
using HepBayes.Workflows.Calibrations;

namespace HepBayes.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new AnalysisOptions(terminal, "study");
        var sampler = new SamplerOptions(CalibrationSettings.DefaultSampler);
        var replicates = Options.Number(
            "--replicates",
            "Data sets to simulate and fit",
            200,
            1,
            CalibrationResult.MaxReplicates
        );
        var truth = new Option<string>("--truth")
        {
            Description = "Simulate from this study, which --set leaves as it is",
            HelpName = "study",
        };
        var refits = SearchOptions.Bootstrap(CalibrationSettings.DefaultRefits);
        var on = SearchOptions.On();
        var command = new Command("calibrate", "Check the posterior on data simulated from the priors")
        {
            replicates,
            truth,
            refits,
            on,
        };
        var slurm = new SlurmOptions();
        slurm.AddTo(sampler.AddTo(options.AddTo(command)));
        command.SetAction(parsed =>
        {
            var input = options.Open(parsed);
            var criterion = Criteria.Parse(parsed.GetRequiredValue(on));
            var settings = new CalibrationSettings(sampler.Read(parsed), parsed.GetValue(refits), criterion);
            var source = parsed.GetValue(truth) is { } path ? StudyLoader.Load(path) : null;
            var job = new CalibrationJob(input.Study, settings, source);
            var shared = options.Folder(parsed) ?? Path.Combine("runs", input.Study.Name + "-calibration");
            using var interruption = new Interruption(terminal);
            var request = new CalibrationRequest(job, options.Settings(parsed, input), parsed.GetValue(replicates))
            {
                Cluster = slurm.Read(parsed, shared, interruption),
            };
            try
            {
                var result = interruption.Run(context => CalibrationWorkflow.Run(request, context));
                options.Deliver(parsed, input, CalibrationView.Of(job, result), source ?? input.Study);
                return result.IsTroubled ? ExitCode.NotConverged : ExitCode.Done;
            }
            catch (OperationCanceledException) when (request.Cluster is not null)
            {
                terminal.Tell("Stopped. The same command again does only the replicates that are missing.");
                return ExitCode.NotConverged;
            }
        });
        return command;
    }
}

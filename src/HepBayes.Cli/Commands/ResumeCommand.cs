using System.CommandLine;
using HepBayes.Runs;
using HepBayes.Workflows.Fits;

namespace HepBayes.Cli.Commands;

internal static class ResumeCommand
{
    public static Command Create(Terminal terminal)
    {
        var run = new Argument<string>("run") { Description = "A run folder" };
        var json = Options.Json();
        var sampler = new SamplerOptions();
        var ess = AsRecorded(sampler.Ess);
        var maxTime = AsRecorded(sampler.MaxTime);
        var threads = AsRecorded(sampler.Threads);
        var command = new Command("resume", "Finish a run that was stopped, or extend one to a larger --ess")
        {
            run,
            ess,
            maxTime,
            threads,
            json,
        };
        command.SetAction(parsed =>
        {
            T? Given<T>(Option<T> option)
                where T : struct => parsed.GetResult(option) is null ? null : parsed.GetValue(option);

            using var interruption = new Interruption(terminal);
            var folder = new RunFolder(parsed.GetRequiredValue(run));
            var seconds = Given(maxTime) is { } given ? TimeSpan.FromSeconds(given) : (TimeSpan?)null;
            var request = new ResumeRequest(folder, Given(ess), seconds, Given(threads));
            var status = interruption.Run(context => ResumeWorkflow.Run(request, context));
            return FitCommand.Print(status, parsed.GetValue(json), terminal);
        });
        return command;
    }

    private static Option<T> AsRecorded<T>(Option<T> option)
    {
        option.DefaultValueFactory = null;
        option.Description += " [default: the run's own]";
        return option;
    }
}

using System.CommandLine;
using HepBayes.Workflows;

namespace HepBayes.Cli.Commands;

/// <summary>What each task of a Slurm job array runs. It is not for users.</summary>
internal static class TaskCommand
{
    public const string Name = "slurm-task";

    public static Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("folder");
        var number = new Argument<uint>("number");
        var command = new Command(Name, "Do one task's share of the jobs that --slurm submitted") { folder, number };
        command.Hidden = true;
        command.SetAction(parsed =>
        {
            using var interruption = new Interruption(terminal);
            SlurmTask.Run(parsed.GetRequiredValue(folder), (int)parsed.GetValue(number), interruption.Context);
            return ExitCode.Done;
        });
        return command;
    }
}

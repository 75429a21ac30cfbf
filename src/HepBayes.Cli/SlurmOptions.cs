using System.CommandLine;
using HepBayes.Cli.Commands;
using HepBayes.Errors;
using HepBayes.Workflows.Jobs;

namespace HepBayes.Cli;

/// <summary>The options of every command whose jobs can go to Slurm.</summary>
internal sealed class SlurmOptions
{
    private readonly Option<bool> wanted = new("--slurm")
    {
        Description = "Send the jobs to a Slurm job array, and wait for them",
    };
    private readonly Option<int> tasks = Options.Number(
        "--slurm-tasks",
        "The most tasks in the array; they share the jobs",
        1000,
        1,
        1_000_000
    );
    private readonly Option<string[]> passed = new("--slurm-option")
    {
        Description = "An option for sbatch, such as partition=short, time=30 or cpus-per-task=4",
        HelpName = "name=value",
    };

    public Command AddTo(Command command)
    {
        Array.ForEach<Option>([wanted, passed, tasks], command.Add);
        return command;
    }

    /// <summary>Null if the jobs are to run on this machine.</summary>
    public SlurmRunner? Read(ParseResult parsed, string folder, Interruption interruption)
    {
        var options = Array.ConvertAll(parsed.GetValue(passed) ?? [], Slurm.LongOption);
        if (parsed.GetValue(wanted))
        {
            return new(
                folder,
                parsed.GetValue(tasks),
                options,
                [.. ThisProgram(), TaskCommand.Name],
                interruption.ByUser
            );
        }

        return options.Length == 0
            ? null
            : throw new InputException(
                ErrorCode.BadSetting,
                Setting.SlurmOptions.Place,
                "This option has no effect without --slurm.",
                "Add --slurm."
            );
    }

    private static string[] ThisProgram() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, Environment.GetCommandLineArgs()[0]]
            : [Environment.ProcessPath!];
}

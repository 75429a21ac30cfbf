using System.CommandLine;
using HepBayes.Errors;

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
    public SlurmRunner? Read(ParseResult parsed, string folder, Terminal terminal)
    {
        string[] options = [.. (parsed.GetValue(passed) ?? []).Select(Checked)];
        return parsed.GetValue(wanted) ? new(folder, parsed.GetValue(tasks), options, terminal)
            : options.Length == 0 ? null
            : throw new InputException(
                ErrorCode.BadSetting,
                new(passed.Name),
                "This option has no effect without --slurm.",
                "Add --slurm."
            );
    }

    private string Checked(string option)
    {
        var name = option.TrimStart('-').Split('=')[0];
        var isOurs = name is "array" or "chdir" or "wrap" or "wait" or "parsable" or "clusters";
        return name.Length > 1 && name.All(c => char.IsAsciiLetterLower(c) || c == '-') && !isOurs
            ? "--" + option.TrimStart('-')
            : throw new InputException(
                ErrorCode.BadSetting,
                new(passed.Name),
                isOurs ? $"sbatch's --{name} cannot be changed." : $"'{option}' is not a long option of sbatch.",
                "Give one at a time, such as --slurm-option partition=short."
            );
    }
}

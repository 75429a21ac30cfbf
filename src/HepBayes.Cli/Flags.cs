using HepBayes.Errors;

namespace HepBayes.Cli;

/// <summary>The flag for each setting that the library's messages name.</summary>
internal static class Flags
{
    private static readonly Dictionary<Setting, string> BySetting = new()
    {
        [Setting.Set] = "--set",
        [Setting.Seed] = "--seed",
        [Setting.Ess] = "--ess",
        [Setting.Chains] = "--chains",
        [Setting.Threads] = "--threads",
        [Setting.Sampler] = "--sampler",
        [Setting.MaxTime] = "--max-time",
        [Setting.Criterion] = "--on",
        [Setting.End] = "--to",
        [Setting.Every] = "--every",
        [Setting.Expressions] = "--of",
        [Setting.Scenarios] = "--scenario",
        [Setting.CasesBefore] = "--before",
        [Setting.Cost] = "--cost",
        [Setting.Effect] = "--effect",
        [Setting.From] = "--from",
        [Setting.Solve] = "--solve",
        [Setting.Target] = "--for",
        [Setting.Difference] = "--difference",
        [Setting.Vary] = "--vary",
        [Setting.Sweep] = "--sweep",
        [Setting.Parameters] = "--params",
        [Setting.Ranges] = "--range",
        [Setting.FromPriors] = "--priors",
        [Setting.Samples] = "--samples",
        [Setting.Folder] = "--out",
        [Setting.Replace] = "--force",
        [Setting.Thin] = "--thin",
        [Setting.Each] = "--each",
        [Setting.Slurm] = "--slurm",
        [Setting.SlurmOptions] = "--slurm-option",
        [Setting.SlurmTasks] = "--slurm-tasks",
    };

    public static string Of(Setting setting) => BySetting[setting];

    /// <summary>A message of the library's, as a user of the command should read it.</summary>
    public static string In(string message) => Setting.Reword(message, Of);
}

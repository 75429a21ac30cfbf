using System.Globalization;
using HepBayes.Errors;
using HepBayes.Runs;
using HepBayes.Sampling;
using HepBayes.Workbench.Files;
using HepBayes.Workflows.Fits;

namespace HepBayes.Workbench.Runs;

/// <summary>The fields of the Fit screen, as they were typed. One that is empty takes the command's default.</summary>
internal sealed record FitOrder(
    string Study,
    string Ess = "",
    string Chains = "",
    string Seed = "",
    string MaxTime = "",
    string Folder = "",
    SamplerKind Sampler = SamplerKind.Auto
)
{
    private const long MaxSeconds = 100_000_000;

    public FitRequest ToRequest()
    {
        var usual = new SamplerSettings();
        var settings = usual with
        {
            Ess = (int?)Whole(Ess, Setting.Ess, 1, int.MaxValue) ?? usual.Ess,
            Chains = (int?)Whole(Chains, Setting.Chains, 1, SamplerSettings.MaxChains) ?? usual.Chains,
            Seed = Whole(Seed, Setting.Seed, 0, long.MaxValue) ?? usual.Seed,
            MaxTime = Seconds(MaxTime) ?? usual.MaxTime,
            Kind = Sampler,
        };
        var folder = string.IsNullOrWhiteSpace(Folder)
            ? null
            : FolderPaths.Relative(Path.TrimEndingDirectorySeparator(Folder));
        return new(FolderPaths.OpenStudy(Study), [], settings) { Folder = folder };
    }

    public static TimeSpan? Seconds(string text) =>
        Whole(text, Setting.MaxTime, 1, MaxSeconds) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    public static long? Whole(string text, Setting setting, long min, long max)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        return long.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= min && value <= max
            ? value
            : throw new InputException(
                ErrorCode.BadSetting,
                setting.Place,
                $"{setting} cannot be {text}.",
                $"Give a whole number from {min} to {max}."
            );
    }
}

/// <summary>A field that is empty stays as the run records it.</summary>
internal sealed record ResumeOrder(string Run, string Ess = "", string MaxTime = "")
{
    public ResumeRequest ToRequest() =>
        new(
            new RunFolder(FolderPaths.Relative(Run)),
            (int?)FitOrder.Whole(Ess, Setting.Ess, 1, int.MaxValue),
            FitOrder.Seconds(MaxTime)
        );
}

using HepBayes.Errors;
using HepBayes.Sampling;

namespace HepBayes.Runs.Batching;

/// <summary>One run of a batch.</summary>
/// <param name="Group">Null when the study is fitted whole.</param>
internal sealed record PlannedRun(string Study, string? Group, RunFolder Folder, RunInputs Inputs, RunManifest Manifest)
{
    /// <summary>
    /// How the run that the folder holds differs from this one; null if it does not, or if there is none.
    /// </summary>
    public string? Conflict() => Conflict(Folder);

    /// <summary>Whether an earlier command began to replace the folder's run by this very one.</summary>
    public bool IsUnderWay() => Folder.Successor.Exists && Conflict(Folder.Successor) is null;

    private string? Conflict(RunFolder folder)
    {
        if (!folder.Exists)
        {
            return null;
        }

        var found = folder.ReadManifest();
        var wanted = Manifest.Settings;
        var changed = Manifest
            .Inputs.Except(found.Inputs)
            .Concat(found.Inputs.Except(Manifest.Inputs))
            .Select(file => file.Key)
            .FirstOrDefault();
        var set = string.Join(' ', found.Set.Select(value => $"{Setting.Set} {value}"));
        var had = found.Settings;

        // The command that began a batch under the earlier default must still go on with it.
        var hadEarlierDefault = had.Kind == SamplerKind.Mixture && wanted.Kind == SamplerKind.Auto;
        (bool Differs, string Was)[] aspects =
        [
            (changed is not null, $"another version of {changed}"),
            (!found.Set.SequenceEqual(Manifest.Set), found.Set.Count == 0 ? $"no {Setting.Set}" : set),
            (had.Seed != wanted.Seed, $"{Setting.Seed} {had.Seed}"),
            (had.Ess != wanted.Ess && !found.EarlierEss.Contains(wanted.Ess), $"{Setting.Ess} {had.Ess}"),
            (had.Chains != wanted.Chains, $"{Setting.Chains} {had.Chains}"),
            (
                had.Kind != wanted.Kind && !hadEarlierDefault,
                $"{Setting.Sampler} {had.Kind.ToString().ToLowerInvariant()}"
            ),
        ];
        return Array.Find(aspects, aspect => aspect.Differs).Was;
    }
}

using HepBayes.Formats;
using HepBayes.Runs;
using HepBayes.Sampling;

namespace HepBayes.Reporting.Views;

/// <summary>A paragraph for a paper's methods section, and the command that repeats the run.</summary>
internal static class MethodsText
{
    public static string Paragraph(FinishedRun run)
    {
        var (study, settings) = (run.Study, run.Manifest.Settings);
        var likelihood = study.Series.Select(s =>
            $"{s.Rows.Count} values of '{s.Name}' ({s.Rows[0].Label} to {s.Rows[^1].Label}) were modelled as {s.Family.Name}. "
        );
        var proposal =
            settings.Kind == SamplerKind.Haario
                ? "a random walk with an adapted covariance (Haario et al. 2001)"
                : "proposals learned by tempering from the prior (a Student-t mixture in transformed coordinates, with local moves)";
        return $"The model, with {study.Model.States.Count} states, was fitted with HepBayes {run.Manifest.Version}. {string.Concat(likelihood)}"
            + $"The priors were: {string.Join("; ", study.Priors.Select(prior => $"{prior.Name} ~ {prior}"))}. "
            + (
                study.Requirements.Count > 0
                    ? $"They were cut to: {string.Join("; ", study.Requirements.Select(r => r.Condition))}. "
                    : ""
            )
            + $"The equations were solved by the Dormand-Prince 5(4) method at a relative tolerance of {Numerals.Exact(new Solving.SolverOptions().Tolerance)}, "
            + "and by a Rosenbrock method where they were stiff. "
            + $"The posterior was sampled by adaptive Metropolis-Hastings with {proposal}, frozen before any draw was kept. "
            + $"{settings.Chains} chains with seed {settings.Seed} made {run.Outcome.Sampling.Proposals} proposals after {run.Outcome.Warmup.Proposals} in warm-up, "
            + $"and {run.Draws.Count} draws were kept. The stopping rule was a rank-normalised split R-hat below 1.01 and bulk and tail effective sample sizes "
            + $"of at least {settings.Ess} for every quantity (Vehtari et al. 2021), which was {(run.Outcome.Converged ? "met" : "not met")}. "
            + (
                study.Model.HasR0
                    ? "R0 is the spectral radius of the next-generation matrix (van den Driessche and Watmough 2002), computed for every draw. "
                    : ""
            )
            + "Intervals are central 95% credible intervals.";
    }

    /// <summary>To be run inside the run folder. A run that was extended is repeated in the same steps.</summary>
    public static string Command(RunManifest manifest)
    {
        var settings = manifest.Settings;
        string[] words =
        [
            "hepbayes",
            "fit",
            "inputs/" + manifest.Study,
            "--seed",
            $"{settings.Seed}",
            "--ess",
            $"{manifest.Goals[0]}",
            "--chains",
            $"{settings.Chains}",
            "--sampler",
            settings.Kind.ToString().ToLowerInvariant(),
            .. manifest.Set.SelectMany(setting => new[] { "--set", setting }),
        ];
        var steps = manifest.Goals.Skip(1).Select(ess => Shell.Line("hepbayes", "resume", "again", "--ess", $"{ess}"));
        return string.Join(
            '\n',
            steps.Prepend(Shell.Line(manifest.Goals.Count > 1 ? [.. words, "--out", "again"] : words))
        );
    }
}

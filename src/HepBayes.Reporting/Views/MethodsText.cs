using HepBayes.Formats;
using HepBayes.Reproduction;
using HepBayes.Runs;
using HepBayes.Sampling.Kernels.Blocks;
using HepBayes.Sampling.Kernels.Hamiltonian;

namespace HepBayes.Reporting.Views;

/// <summary>A paragraph for a paper's methods section, and the command that repeats the run.</summary>
internal static class MethodsText
{
    /// <summary>The moves of every release, by their names in run.json.</summary>
    private static readonly Dictionary<string, string> Moves = new()
    {
        ["independence"] = "independence proposals from a Student-t mixture in learned coordinates",
        ["crank-nicolson"] = "preconditioned Crank-Nicolson steps (Cotter et al. 2013)",
        ["differential-evolution"] = "differential-evolution steps (ter Braak and Vrugt 2008)",
        ["random-walk"] = "random-walk steps with an adapted covariance (Haario et al. 2001)",
        ["mode-jump"] = "independence proposals from Student-t approximations of the modes",
        ["interweaving"] = "steps of the hierarchical priors' parameters in non-centred form (Yu and Meng 2011)",
        ["sheet-jump"] = "randomise-then-optimise jumps (Bardsley et al. 2014)",
        ["sheet-slide"] = "local randomise-then-optimise steps with a reversibility check (Zappa et al. 2018)",
    };

    public static string Paragraph(FinishedRun run) =>
        string.Join(' ', [.. Model(run), .. Sampler(run), .. Summaries(run)]);

    /// <summary>To be run inside the run folder. A run that was extended is repeated in the same steps.</summary>
    /// <param name="inputs">The way to the run's inputs from where the command is to be given.</param>
    public static string Command(RunManifest manifest, string inputs = "inputs")
    {
        var settings = manifest.Settings;
        string[] words =
        [
            "hepbayes",
            "fit",
            $"{inputs}/{manifest.Study}",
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

    private static IEnumerable<string> Model(FinishedRun run)
    {
        var study = run.Study;
        yield return $"The model, with {Wording.Count(study.Model.States.Count, "state")}, "
            + $"was fitted with HepBayes {run.Manifest.Version}.";
        var alike = Gathered(
            study.Series,
            s => $"'{s.Name}'",
            s => (s.Rows.Count, s.Rows[0].Label, s.Rows[^1].Label, s.Family.Name)
        );
        foreach (var (names, series) in alike)
        {
            yield return $"{series.Rows.Count} values of {names} "
                + $"({series.Rows[0].Label} to {series.Rows[^1].Label}) were modelled as {series.Family.Name}.";
        }

        var priors = Gathered(study.Priors, prior => prior.Name, prior => prior.ToString())
            .Select(one => $"{one.Names} ~ {one.First}");
        yield return $"The priors were: {string.Join("; ", priors)}.";
        if (study.Requirements.Count > 0)
        {
            yield return $"They were cut to: {string.Join("; ", study.Requirements.Select(r => r.Condition))}.";
        }

        yield return "The equations were solved by the Dormand-Prince 5(4) method at a relative tolerance of "
            + $"{Numerals.Exact(new Solving.SolverOptions().Tolerance)}, "
            + "and by a Rosenbrock method where they were stiff.";
    }

    /// <summary>
    /// Items one by one, except that many alike are named together. That leaves room for the sampler's part.
    /// </summary>
    private static IEnumerable<(string Names, T First)> Gathered<T>(
        IReadOnlyList<T> items,
        Func<T, string> name,
        Func<T, object> kind
    )
    {
        const int ManyAlike = 10;
        var kinds = items.ToLookup(kind);
        foreach (var item in items)
        {
            T[] alike = [.. kinds[kind(item)]];
            if (alike.Length < ManyAlike)
            {
                yield return (name(item), item);
            }
            else if (name(item) == name(alike[0]))
            {
                yield return ($"each of {name(item)}, {name(alike[1])} and {alike.Length - 2} more", item);
            }
        }
    }

    private static IEnumerable<string> Sampler(FinishedRun run)
    {
        var outcome = run.Outcome;
        if (outcome.Sampling.Proposals == 0)
        {
            yield return "The run stopped during warm-up, so its draws do not describe the posterior.";
            yield break;
        }

        foreach (var sentence in outcome.Paths is { } paths ? Hamiltonian(outcome, paths) : Metropolis(outcome))
        {
            yield return sentence;
        }

        if (outcome.Search is { Evaluations: > 0 } search)
        {
            yield return $"Other modes were searched for in warm-up ({ModeText.Width(search, outcome.Paths)}).";
        }

        var settings = run.Manifest.Settings;
        var work = outcome.Paths is null ? "proposals" : "evaluations of the posterior or its gradient";
        yield return $"{settings.Chains} chains with seed {settings.Seed} made {outcome.Sampling.Proposals} {work} "
            + $"after {outcome.Warmup.Proposals} in warm-up, and {run.Draws.Count} draws were kept.";
        yield return "The stopping rule was a rank-normalised split R-hat below 1.01 and bulk and tail effective "
            + $"sample sizes of at least {settings.Ess} for every quantity (Vehtari et al. 2021), "
            + $"which was {(outcome.Converged ? "met" : "not met")}.";
    }

    private static IEnumerable<string> Metropolis(RunOutcome outcome)
    {
        var moves = outcome.Acceptance.Select(move => Moves.GetValueOrDefault(move.Move, move.Move));
        yield return "The posterior was sampled by adaptive Metropolis-Hastings, after tempering from the prior, "
            + $"with these moves: {string.Join("; ", moves)}. They were frozen before any draw was kept.";
        if (outcome.Acceptance.Any(move => move.Move is "sheet-jump" or "sheet-slide"))
        {
            yield return "The randomise-then-optimise moves are approximate: they solve for a point to a thousandth of "
                + "the observation noise, and take its Jacobian from finite differences.";
        }
    }

    private static IEnumerable<string> Hamiltonian(RunOutcome outcome, PathReport paths)
    {
        yield return "The posterior was sampled by Hamiltonian Monte Carlo with a Metropolis-Hastings correction, "
            + $"along paths of varied length ({Numerals.Fixed(paths.Steps, 1)} leapfrog steps on average), "
            + "under a low-rank metric. Gradients came from reverse-mode differentiation, and any hierarchical priors "
            + "were partly non-centred (Papaspiliopoulos et al. 2007). All tuning was frozen before any draw was kept.";
        if (outcome.Acceptance.Any(move => move.Move == BlockMove.Name))
        {
            yield return "Between paths, groups of unknowns that are independent given the rest were updated together "
                + "by Metropolis-within-Gibbs, with independence proposals from Student-t mixtures.";
        }

        yield return paths.DescribeDivergences();
    }

    private static IEnumerable<string> Summaries(FinishedRun run)
    {
        if (run.Study.Model.HasR0 && run.Draws.Has(R0Names.AtStart(run.Study.Model)))
        {
            yield return "R0 is that of the periodic system (Bacaër and Guernaoui 2006), computed for every draw.";
        }
        else if (run.Study.Model.HasR0)
        {
            yield return "R0 is the spectral radius of the next-generation matrix "
                + "(van den Driessche and Watmough 2002), computed for every draw.";
        }

        yield return "Intervals are central 95% credible intervals.";
    }
}

namespace HepBayes.Sampling.LevelSets;

/// <summary>How often walkers glide along a level set, and with what leapfrog step.</summary>
/// <param name="Every">The sweeps from one glide to the next; 0 for no glides.</param>
internal sealed record GlidePlan(int Every = 0, double Step = 0.25)
{
    public const string Name = "level-set";

    /// <summary>A glide costs about a hundred solves, which pays only where almost no independence draw is accepted.</summary>
    private const double HopelessAcceptance = 0.02;
    private const double WantedAcceptance = 0.45;
    private const double ProposalsBetween = 32;

    public bool IsDue(Walker walker) => Every > 0 && walker.Sweeps / Every > walker.Glides.Proposed;

    /// <summary>The plan for the next stage, from the last one's independence draws and glides.</summary>
    public GlidePlan Tuned(Tally independent, Tally glides, double proposalsPerSweep)
    {
        var rate = (glides.Accepted + WantedAcceptance) / (glides.Proposed + 1);
        var step = Math.Clamp(Step * Math.Clamp(Math.Sqrt(rate / WantedAcceptance), 0.5, 1.4), 1e-3, 1);
        var isWanted = independent.Accepted < HopelessAcceptance * independent.Proposed;
        return new(isWanted ? (int)Math.Ceiling(ProposalsBetween / proposalsPerSweep) : 0, step);
    }
}

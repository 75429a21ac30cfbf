namespace HepBayes.Sampling.Chains;

/// <summary>How often a move was proposed and accepted.</summary>
internal record struct Tally(long Proposed, long Accepted)
{
    public readonly double Rate => (double)Accepted / Math.Max(1, Proposed);

    public static Tally operator +(Tally a, Tally b) => new(a.Proposed + b.Proposed, a.Accepted + b.Accepted);

    public static Tally Sum(IEnumerable<Tally> tallies) => tallies.Aggregate(default(Tally), (a, b) => a + b);
}

/// <summary>The sampler's measure of cost. It never reads the clock, so that a seed repeats its draws.</summary>
/// <param name="Solves">Evaluations of the target, which a run reports as its proposals.</param>
/// <param name="Failures">Those at which the equations could not be solved.</param>
internal readonly record struct Work(long Solves, long Failures = 0)
{
    public static Work operator +(Work a, Work b) => new(a.Solves + b.Solves, a.Failures + b.Failures);
}

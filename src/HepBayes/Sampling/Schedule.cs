namespace HepBayes.Sampling;

/// <summary>
/// The moves of a sweep. Its first proposal is made by each move in turn. Then come <paramref name="Extra"/> more by the first move,
/// which must not depend on the walker's place, since a sweep's proposals are all evaluated together.
/// </summary>
internal sealed record Schedule(IReadOnlyList<IMove> Moves, double[] Steps, int Extra)
{
    public const int MaxExtra = 7;

    private const double WantedAcceptance = 0.27;

    public int ProposalsPerSweep => 1 + Extra;

    public static Schedule For(SamplerKind kind) => kind == SamplerKind.Haario
        ? new([new RandomWalkMove()], [1], 0)
        : new([new IndependenceMove(), new CrankNicolsonMove(), new DifferentialMove()], [1, 0.7, 1], 1);

    /// <summary>The move that opens a sweep.</summary>
    public int Opening(long sweep) => Moves.Count == 1 ? 0 : Extra > 0 ? (sweep % 3 == 2 ? 2 : 1) : (int)(sweep % 4) switch { 0 => 0, 2 => 2, _ => 1 };

    /// <summary>Steers each step towards a good acceptance rate, and favours independence draws as far as they outrun the rest.</summary>
    public Schedule Tuned(Tally[] tallies)
    {
        var steps = (double[])Steps.Clone();
        for (var i = 0; i < steps.Length; i++)
        {
            var rate = (tallies[i].Accepted + WantedAcceptance) / (tallies[i].Proposed + 1);
            steps[i] = Math.Clamp(steps[i] * Math.Clamp(Math.Pow(rate / Knob.Get("acc", WantedAcceptance), 0.7), 0.3, 2), 1e-6, 2);
        }

        if (Moves.Count == 1)
        {
            return this with { Steps = steps };
        }

        double Pace(int move) => (tallies[move].Travel + 1e-9) / (tallies[move].Proposed + 1);
        return this with { Steps = steps, Extra = (int)Knob.Get("extra", Math.Min(Knob.Get("maxextra", 3), Knob.Get("pace", 1) * Pace(0) / Pace(1))) };
    }
}

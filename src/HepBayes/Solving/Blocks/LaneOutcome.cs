namespace HepBayes.Solving.Blocks;

/// <summary>How the blocks have fared with one set of inputs: as the worst of them.</summary>
/// <param name="FailureTime">The model time of the earliest failure.</param>
internal readonly record struct LaneOutcome(SolveStatus Status, double FailureTime)
{
    public static LaneOutcome Solved => new(SolveStatus.Solved, double.PositiveInfinity);

    /// <summary>For inputs that have no equilibrium to start from.</summary>
    public static LaneOutcome NotStarted => new(SolveStatus.Failed, double.NegativeInfinity);

    /// <summary>With one more block, which came as far as a time.</summary>
    public LaneOutcome With(SolveStatus status, double time) =>
        new(
            status > Status ? status : Status,
            status == SolveStatus.Failed ? Math.Min(FailureTime, time) : FailureTime
        );
}

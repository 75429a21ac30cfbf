using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Metropolis;

/// <summary>Metropolis-Hastings without gradients, by moves that draw on a learned proposal.</summary>
internal sealed record MetropolisKernel(SamplerKind Kind, Proposal Proposal, MoveSchedule Schedule) : IRelocatable
{
    /// <summary>
    /// A flow is learned once the share of independence draws accepted falls below this. Measured on china-hbv, 8
    /// seeds: 0.25 took 5% more solves, which is within their scatter.
    /// </summary>
    private const double PoorAcceptance = 0.4;

    /// <summary>A flow that raises the mean log density by this much goes on being trained. Guessed.</summary>
    private const double UsefulFlowGain = 0.1;

    /// <summary>
    /// Training points for each solve and unknown: larger models' dearer solves pay for more. Guessed.
    /// </summary>
    private const double TrainingPerSolve = 0.6;

    /// <summary>More passes than this over the same points would only overfit them. Guessed.</summary>
    private const double MaxTrainingPasses = 300;

    /// <summary>See <see cref="ProposalLearner.Learn"/>. Lower while the weights are noisy anyway. Guessed.</summary>
    private const double TemperingTilt = 0.5;

    private const double LearningTilt = 0.85;

    public string Name => nameof(MetropolisKernel);

    public double CostPerSweep => Schedule.ProposalsPerSweep;

    public static MetropolisKernel First(SamplerKind kind, AdaptationInput input) =>
        new(kind, Learn(kind, input, last: null, training: 0), MoveSchedule.For(kind));

    public static MetropolisKernel Restore(BinaryReader reader, IReadOnlyList<Chain> chains)
    {
        var kind = (SamplerKind)reader.ReadInt32();
        var kernel = new MetropolisKernel(kind, reader.ReadProposal(), MoveSchedule.Restore(reader, kind));
        foreach (var chain in chains)
        {
            chain.Attach(
                new MetropolisState(reader.ReadArray(), reader.ReadArray<Tally>())
                {
                    LogJacobian = reader.ReadDouble(),
                    LogMixture = reader.ReadDouble(),
                }
            );
        }

        return kernel;
    }

    /// <summary>Each move's tally, summed over the chains.</summary>
    public Tally[] Tallies(IReadOnlyList<Chain> chains) =>
        [.. Schedule.Moves.Select((_, i) => Tally.Sum(chains.Select(own => own.State<MetropolisState>().Tallies[i])))];

    public IKernel Adapt(AdaptationInput input) => Adapt(input, isSidelined: false);

    /// <param name="isSidelined">Another kernel does most of the work, so this one should cost little.</param>
    public MetropolisKernel Adapt(AdaptationInput input, bool isSidelined)
    {
        var tallies = Tallies(input.Chains);
        var needsFlow = Proposal.Map.Flow.Gain > UsefulFlowGain || tallies[0].Rate < PoorAcceptance;
        var affordable = TrainingPerSolve * input.Points.Dimension * input.Chains.Sum(chain => chain.Work.Solves);
        var training = needsFlow && !isSidelined ? Math.Min(affordable, MaxTrainingPasses * input.Points.Count) : 0;
        var schedule = Schedule.Tuned(tallies, input.IsTempering);
        return new(
            Kind,
            Learn(Kind, input, Proposal, training),
            isSidelined ? schedule with { FinalProposals = 1, LocalMoves = 1 } : schedule
        );
    }

    IKernel IKernel.Start(IReadOnlyList<Chain> chains, double inverseTemperature) => Start(chains, inverseTemperature);

    public MetropolisKernel Start(IReadOnlyList<Chain> chains, double inverseTemperature)
    {
        var logRatios = new double[chains.Count];
        foreach (var (i, chain) in chains.Index())
        {
            var state = new MetropolisState(new double[chain.Point.Length], new Tally[Schedule.Moves.Count]);
            state.Locate(chain.Point, Proposal);
            chain.Attach(state);
            logRatios[i] = state.LogImportanceRatio(chain, inverseTemperature);
        }

        return this with
        {
            Schedule = Schedule with { LocalRate = LocalMoveRate.For(logRatios) },
        };
    }

    public void Relocate(Chain chain) => chain.State<MetropolisState>().Locate(chain.Point, Proposal);

    public bool Advance(Stage stage, ReadOnlySpan<Chain> chains, Workspace workspace) =>
        Advance(stage, chains, workspace, workspace.Evaluator);

    /// <param name="evaluator">Is called once, with the proposals.</param>
    public bool Advance(Stage stage, ReadOnlySpan<Chain> chains, Workspace workspace, IDensityEvaluator evaluator)
    {
        (stage.Kernel as IRelocatable)?.BeginSweeps(stage, chains, workspace);
        return workspace.Get(static own => new MetropolisStepper(own)).Advance(this, stage, chains, evaluator);
    }

    public IEnumerable<MoveAcceptance> Acceptance(IReadOnlyList<Chain> chains) =>
        Schedule.Moves.Zip(Tallies(chains), (move, sum) => new MoveAcceptance(move.Name, sum.Proposed, sum.Accepted));

    public void Save(BinaryWriter writer, IReadOnlyList<Chain> chains)
    {
        writer.Write((int)Kind);
        writer.WriteProposal(Proposal);
        Schedule.Save(writer);
        foreach (var state in chains.Select(chain => chain.State<MetropolisState>()))
        {
            writer.WriteArray(state.Standard);
            writer.WriteArray(state.Tallies);
            writer.Write(state.LogJacobian);
            writer.Write(state.LogMixture);
        }
    }

    private static Proposal Learn(SamplerKind kind, AdaptationInput input, Proposal? last, double training)
    {
        var learner = new ProposalLearner(input.Points, input.Effective, input.Workers);
        return kind == SamplerKind.Haario
            ? learner.Linear()
            : learner.Learn(last, training, input.IsTempering ? TemperingTilt : LearningTilt, input.Seed);
    }
}

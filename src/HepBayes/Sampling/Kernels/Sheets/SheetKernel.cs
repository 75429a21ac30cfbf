using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Kernels.Metropolis;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>Adds a visit to an atlas after every few sweeps of another kernel, for as long as visits pay.</summary>
/// <param name="Atlas">Null while the plan makes no use of one.</param>
internal sealed record SheetKernel(MetropolisKernel Inner, SheetPlan Plan, Atlas? Atlas) : IRelocatable
{
    /// <summary>An atlas gains little beyond this many effective draws for each covariance entry. Guessed.</summary>
    private const int DrawsPerEntry = 8;

    /// <summary>Sites closer than a third of an effective draw would only repeat each other. Guessed.</summary>
    private const int SitesPerDraw = 3;

    /// <summary>Enough for a dozen patches, at a solve for each site and unknown. Guessed.</summary>
    private static readonly Limits Sites = new(1024, 8192);

    public string Name => nameof(SheetKernel);

    public double CostPerSweep => Inner.CostPerSweep + Plan.SolvesPerSweep;

    /// <summary>The kernel with sheet moves held in reserve, or as it is if the target allows none.</summary>
    public static IKernel Around(MetropolisKernel inner, ITarget target) =>
        inner.Kind == SamplerKind.Mixture && target is IRowTarget { HasRows: true }
            ? new SheetKernel(inner, new(), null)
            : inner;

    public static SheetKernel Restore(BinaryReader reader, IReadOnlyList<Chain> chains)
    {
        var inner = MetropolisKernel.Restore(reader, chains);
        var kernel = new SheetKernel(inner, reader.ReadPlan(), reader.ReadAtlas());
        foreach (var chain in chains)
        {
            chain.Attach(new SheetState { Work = reader.ReadValue<SheetWork>() });
        }

        return kernel;
    }

    public static SheetWork WorkOf(IReadOnlyList<Chain> chains) =>
        chains.Aggregate(default(SheetWork), (sum, chain) => sum + chain.State<SheetState>().Work);

    public bool HasLearnedEnough(double effective) =>
        Plan.Use == SheetUse.Leading && effective >= DrawsPerEntry * Triangular.Size(Inner.Proposal.Mixture.Dimension);

    public IKernel Adapt(AdaptationInput input)
    {
        var hadFlow = Inner.Proposal.Map.Flow.Conditionals.Length > 0;
        var plan = Plan.Tuned(Inner.Tallies(input.Chains)[MoveSchedule.FinalMove], hadFlow, WorkOf(input.Chains));
        var inner = Inner.Adapt(input, isSidelined: plan.Use == SheetUse.Leading);
        var atlas = plan.Use == SheetUse.None ? null : LearnAtlas(input);
        return new SheetKernel(inner, atlas is null ? plan with { Use = SheetUse.None } : plan, atlas);
    }

    public IKernel Start(IReadOnlyList<Chain> chains, double inverseTemperature)
    {
        var inner = Inner.Start(chains, inverseTemperature);
        foreach (var chain in chains)
        {
            chain.Attach(new SheetState());
        }

        return this with
        {
            Inner = inner,
        };
    }

    public void Relocate(Chain chain) => Inner.Relocate(chain);

    public bool Advance(Stage stage, ReadOnlySpan<Chain> chains, Workspace workspace) =>
        Atlas is null
            ? Inner.Advance(stage, chains, workspace)
            : workspace.Get(static own => new SheetStepper(own)).Advance(this, stage, chains);

    public IEnumerable<MoveAcceptance> Acceptance(IReadOnlyList<Chain> chains)
    {
        var (_, _, slides, jumps) = WorkOf(chains);
        return
        [
            .. Inner.Acceptance(chains),
            new(SheetPlan.JumpName, jumps.Proposed, jumps.Accepted),
            new(SheetPlan.SlideName, slides.Proposed, slides.Accepted),
        ];
    }

    public void Save(BinaryWriter writer, IReadOnlyList<Chain> chains)
    {
        Inner.Save(writer, chains);
        writer.WritePlan(Plan);
        writer.WriteAtlas(Atlas);
        foreach (var chain in chains)
        {
            writer.WriteValue(chain.State<SheetState>().Work);
        }
    }

    private Atlas? LearnAtlas(AdaptationInput input)
    {
        var sample = JacobianSample.Of(
            input.Points,
            (int)Sites.Clamp(SitesPerDraw * input.Effective),
            input.InverseTemperature,
            input.Workers,
            worker => IRowTarget.EvaluatorOf(input.Workspaces[worker])
        );
        input.Work += new Work(sample.Solves);
        return new AtlasLearner(sample, Math.Min(input.Effective, sample.Sites.Length), input.Workers).Learn(Atlas);
    }
}

using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels.Metropolis;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>
/// Metropolis-Hastings in the atlas's coordinates, after randomise-then-optimise (Bardsley, Solonen, Haario and Laine
/// 2014). In a visit a chain draws the patch that it is in, slides within it, and is then offered jumps to fresh draws
/// from the whole atlas. A move stands only if the search for the way back finds the chain's own point (Zappa,
/// Holmes-Cerfon and Goodman 2018). Serves one thread.
/// </summary>
internal sealed class SheetStepper(Workspace workspace)
{
    private readonly ProjectionBatch projector = new(IRowTarget.EvaluatorOf(workspace), workspace.Target.Dimension);
    private readonly Chain[] visiting = new Chain[IKernel.MaxChains];
    private readonly Chain[] sweeping = new Chain[IKernel.MaxChains];
    private readonly List<Projection> projections = [];
    private readonly List<Visitor> visitors = [];

    /// <summary>A chain that is due to visit waits for company, which changes when it moves but not where to.</summary>
    public bool Advance(SheetKernel kernel, Stage stage, ReadOnlySpan<Chain> chains)
    {
        var (due, others) = (0, 0);
        foreach (var chain in chains)
        {
            if (stage.IsUnfinished(chain) && SheetPlan.IsDue(chain))
            {
                visiting[due++] = chain;
            }
            else if (stage.IsUnfinished(chain))
            {
                sweeping[others++] = chain;
            }
        }

        if (due == 0 || due < others)
        {
            return kernel.Inner.Advance(stage, sweeping.AsSpan(0, others), workspace);
        }

        Visit(kernel, stage, visiting.AsSpan(0, due));
        return true;
    }

    /// <summary>
    /// Gives each chain one slide, or the jumps that end its visit. Nothing but the chain is carried between calls.
    /// </summary>
    private void Visit(SheetKernel kernel, Stage stage, ReadOnlySpan<Chain> chains)
    {
        while (visitors.Count < chains.Length)
        {
            visitors.Add(new(workspace.Target.Dimension, IRowTarget.EvaluatorOf(workspace).Rows));
        }

        var (atlas, present) = (kernel.Atlas!, visitors[..chains.Length]);
        for (var w = 0; w < chains.Length; w++)
        {
            present[w].Here.Stand(chains[w]);
        }

        Project(present.Select(visitor => visitor.Here));
        projections.FindAll(here => !here.HasFailed).ForEach(here => here.Join(atlas));
        projector.Weigh(projections, atlas, stage.InverseTemperature);
        var sliding = present.FindAll(visitor =>
            !visitor.Here.HasFailed
            && atlas.SlideRate.ChoosesLocal(SheetPlan.Slides, visitor.Here.RoughLogImportanceRatio, visitor.Random)
        );
        var ending = present.FindAll(visitor => !sliding.Contains(visitor));
        ending.ForEach(visitor => SheetState.Add(visitor.Chain, new(Visits: 1)));
        Slide(kernel, stage, sliding);
        Jump(kernel, stage, ending.FindAll(visitor => !visitor.Here.HasFailed));
    }

    private void Slide(SheetKernel kernel, Stage stage, List<Visitor> present)
    {
        foreach (var visitor in present)
        {
            var (here, there, random) = (visitor.Here, visitor.Offers[0], visitor.Random);
            var step = kernel.Plan.Step * Math.Exp(MetropolisStepper.StepJitter * random.NextNormal());
            here.Patch.Shape.Step(here.Goal, here.Patch.Freedom, step, random, there.Goal);
            there.Aim(here);
            SheetState.Add(visitor.Chain, new(Slides: new(1, 0)));
        }

        Project(present.Select(visitor => visitor.Offers[0]));
        projector.Weigh(projections, kernel.Atlas!, stage.InverseTemperature);
        var rate = kernel.Atlas!.SlideRate;
        var willing = present.FindAll(visitor =>
            visitor.Prefers(
                visitor.Offers[0],
                visitor.Here,
                rate.Log(visitor.Offers[0].RoughLogImportanceRatio) - rate.Log(visitor.Here.RoughLogImportanceRatio)
            )
        );
        willing.ForEach(visitor => visitor.AimBack().Aim(visitor.Offers[0]));
        foreach (var visitor in Returning(willing))
        {
            SheetState.Add(visitor.Chain, new(Slides: new(0, 1)));
            Move(visitor.Offers[0], kernel);
        }
    }

    /// <summary>
    /// The offers are judged in turn. Only the first jump needs its way back checked: the rest start from a projection.
    /// </summary>
    private void Jump(SheetKernel kernel, Stage stage, List<Visitor> present)
    {
        foreach (var visitor in present)
        {
            foreach (var offer in visitor.Offers)
            {
                var patch = kernel.Atlas!.Pick(visitor.Random.NextDouble());
                patch.Shape.Draw(patch.Freedom, visitor.Random, offer.Goal);
                offer.Aim(visitor.Chain, patch);
            }

            SheetState.Add(visitor.Chain, new(Jumps: new(visitor.Offers.Length, 0)));
        }

        Project(present.SelectMany(visitor => visitor.Offers));
        projector.Weigh(projections, kernel.Atlas!, stage.InverseTemperature);
        var willing = present.FindAll(visitor => visitor.ChooseJumps());
        willing.ForEach(visitor => visitor.AimBack().Aim(visitor.Chain, visitor.Here.Patch));
        foreach (var visitor in Returning(willing))
        {
            SheetState.Add(visitor.Chain, new(Jumps: new(0, visitor.Chosen.Count)));
            Move(visitor.Chosen[^1], kernel);
        }
    }

    private List<Visitor> Returning(List<Visitor> willing)
    {
        Project(willing.Select(visitor => visitor.Back));
        return willing.FindAll(visitor => visitor.Back.HasReached(visitor.Here));
    }

    private void Project(IEnumerable<Projection> aimed)
    {
        projections.Clear();
        projections.AddRange(aimed);
        projector.Project(projections);
    }

    private static void Move(Projection to, SheetKernel kernel)
    {
        to.Chain.MoveTo(new(to.Point, to.LogPrior, to.LogLikelihood));
        kernel.Relocate(to.Chain);
    }

    /// <summary>One chain's projections.</summary>
    private sealed class Visitor(int dimension, int rows)
    {
        public Projection Here { get; } = new(dimension, rows);

        public Projection Back { get; } = new(dimension, rows);

        public Projection[] Offers { get; } =
        [.. Enumerable.Range(0, SheetPlan.Jumps).Select(_ => new Projection(dimension, rows))];

        public List<Projection> Chosen { get; } = [];

        public Chain Chain => Here.Chain;

        public RandomStream Random => Chain.Random;

        public bool Prefers(Projection offer, Projection held, double logOdds = 0) =>
            !offer.HasFailed
            && Random.NextDouble() < Math.Exp(offer.LogImportanceRatio - held.LogImportanceRatio + logOdds);

        /// <summary>Returns whether any offer is taken.</summary>
        public bool ChooseJumps()
        {
            Chosen.Clear();
            foreach (var offer in Offers)
            {
                if (Prefers(offer, Chosen.Count > 0 ? Chosen[^1] : Here))
                {
                    Chosen.Add(offer);
                }
            }

            return Chosen.Count > 0;
        }

        public Projection AimBack()
        {
            Here.Goal.CopyTo(Back.Goal, 0);
            return Back;
        }
    }
}

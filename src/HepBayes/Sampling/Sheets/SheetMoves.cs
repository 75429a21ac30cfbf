using HepBayes.Numerics;
using HepBayes.Sampling.Proposals;

namespace HepBayes.Sampling.Sheets;

/// <summary>
/// Metropolis-Hastings in the atlas's coordinates, after randomise-then-optimise (Bardsley, Solonen, Haario and Laine 2014). In a visit a
/// walker draws the patch that it is in, slides within it, and is then offered jumps to fresh draws from the whole atlas. A move stands
/// only if the search for the way back finds the walker's own point (Zappa, Holmes-Cerfon and Goodman 2018). Serves one thread.
/// </summary>
internal sealed class SheetMoves(IRowEvaluator evaluator, int dimension)
{
    private const double StepJitter = 0.5;

    private readonly Lander lander = new(evaluator, dimension);
    private readonly float[] shares = new float[Mixture.MostComponents];
    private readonly List<Landing> landings = [];
    private readonly List<Visitor> visitors = [];

    /// <summary>Gives each walker one slide, or the jumps that end its visit. Nothing but the walker is carried between calls.</summary>
    public void Visit(Stage stage, ReadOnlySpan<Walker> walkers)
    {
        while (visitors.Count < walkers.Length)
        {
            visitors.Add(new(dimension, evaluator.Rows));
        }

        var (atlas, present) = (stage.Proposal.Atlas!, visitors[..walkers.Length]);
        for (var w = 0; w < walkers.Length; w++)
        {
            present[w].Here.Stand(walkers[w]);
        }

        Land(present.Select(visitor => visitor.Here));
        landings.FindAll(here => !here.HasFailed).ForEach(here => here.Join(atlas));
        lander.Weigh(landings, atlas, stage.Power);
        var sliding = present.FindAll(visitor =>
            !visitor.Here.HasFailed
            && atlas.Boost.ChoosesLocal(SheetPlan.Slides, visitor.Here.RoughExcess, visitor.Random)
        );
        var ending = present.FindAll(visitor => !sliding.Contains(visitor));
        ending.ForEach(visitor => visitor.Walker.Visits++);
        Slide(stage, sliding);
        Jump(stage, ending.FindAll(visitor => !visitor.Here.HasFailed));
    }

    private void Slide(Stage stage, List<Visitor> present)
    {
        foreach (var visitor in present)
        {
            var (here, there, random) = (visitor.Here, visitor.Offers[0], visitor.Random);
            var step = stage.Schedule.Sheet.Step * Math.Exp(StepJitter * random.NextNormal());
            here.Patch.Shape.Step(here.Goal, here.Patch.Freedom, step, random, there.Goal);
            there.Aim(here);
            visitor.Walker.Slides += new Tally(1, 0, 0);
        }

        Land(present.Select(visitor => visitor.Offers[0]));
        lander.Weigh(landings, stage.Proposal.Atlas!, stage.Power);
        var boost = stage.Proposal.Atlas!.Boost;
        var willing = present.FindAll(visitor =>
            visitor.Prefers(
                visitor.Offers[0],
                visitor.Here,
                boost.Log(visitor.Offers[0].RoughExcess) - boost.Log(visitor.Here.RoughExcess)
            )
        );
        willing.ForEach(visitor => visitor.AimBack().Aim(visitor.Offers[0]));
        foreach (var visitor in Returning(willing))
        {
            visitor.Walker.Slides += new Tally(0, 1, 0);
            Move(visitor.Offers[0], stage);
        }
    }

    /// <summary>The offers are judged in turn. Only the first jump needs its way back checked: the rest start from a landing.</summary>
    private void Jump(Stage stage, List<Visitor> present)
    {
        foreach (var visitor in present)
        {
            foreach (var offer in visitor.Offers)
            {
                var patch = stage.Proposal.Atlas!.Pick(visitor.Random.NextDouble());
                patch.Shape.Draw(patch.Freedom, visitor.Random, offer.Goal);
                offer.Aim(visitor.Walker, patch);
            }

            visitor.Walker.Jumps += new Tally(visitor.Offers.Length, 0, 0);
        }

        Land(present.SelectMany(visitor => visitor.Offers));
        lander.Weigh(landings, stage.Proposal.Atlas!, stage.Power);
        var willing = present.FindAll(visitor => visitor.ChooseJumps());
        willing.ForEach(visitor => visitor.AimBack().Aim(visitor.Walker, visitor.Here.Patch));
        foreach (var visitor in Returning(willing))
        {
            visitor.Walker.Jumps += new Tally(0, visitor.Chosen.Count, 0);
            Move(visitor.Chosen[^1], stage);
        }
    }

    private List<Visitor> Returning(List<Visitor> willing)
    {
        Land(willing.Select(visitor => visitor.Back));
        return willing.FindAll(visitor => visitor.Back.HasReached(visitor.Here));
    }

    private void Land(IEnumerable<Landing> aimed)
    {
        landings.Clear();
        landings.AddRange(aimed);
        lander.Land(landings);
    }

    private void Move(Landing to, Stage stage)
    {
        to.Point.CopyTo(to.Walker.Point, 0);
        (to.Walker.LogPrior, to.Walker.LogLikelihood) = (to.LogPrior, to.LogLikelihood);
        to.Walker.Locate(stage.Proposal, shares);
    }

    /// <summary>One walker's landings.</summary>
    private sealed class Visitor(int dimension, int rows)
    {
        public Landing Here { get; } = new(dimension, rows);

        public Landing Back { get; } = new(dimension, rows);

        public Landing[] Offers { get; } =
        [.. Enumerable.Range(0, SheetPlan.Jumps).Select(_ => new Landing(dimension, rows))];

        public List<Landing> Chosen { get; } = [];

        public Walker Walker => Here.Walker;

        public RandomStream Random => Walker.Random;

        public bool Prefers(Landing offer, Landing held, double logOdds = 0) =>
            !offer.HasFailed && Random.NextDouble() < Math.Exp(offer.Excess - held.Excess + logOdds);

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

        public Landing AimBack()
        {
            Here.Goal.CopyTo(Back.Goal, 0);
            return Back;
        }
    }
}

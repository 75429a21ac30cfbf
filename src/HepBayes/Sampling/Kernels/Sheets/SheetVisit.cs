using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels.Metropolis;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>
/// Metropolis-Hastings in the atlas's coordinates, after randomise-then-optimise (Bardsley, Solonen, Haario and Laine
/// 2014). In a visit a chain draws the patch that it is in, slides within it, and is then offered jumps to fresh draws
/// from the whole atlas. A move stands only if the search for the way back finds the chain's own point (Zappa,
/// Holmes-Cerfon and Goodman 2018).
/// </summary>
/// <remarks>
/// Patch k has the weight p, coordinates u(x) with Jacobian determinant D(x) and mean determinant M, a Student-t
/// density t, and a claim c(x) on each point. Let a_k(x) = p t(u(x)) c(x) M, and let a(x) be their sum. The chain draws
/// its patch with probability a_k(x) / a(x). With v(x, k) = π(x) c(x) M / (a(x) |D(x)|), a jump is accepted with
/// probability min(1, v(y, k') / v(x, k)). A slide stays in its patch, and also has the ratio of the local rates.
/// </remarks>
internal sealed class SheetVisit(int dimension, int rows)
{
    private readonly Projection back = new(dimension, rows);
    private readonly Projection[] offers =
    [
        .. Enumerable.Range(0, SheetPlan.Jumps).Select(_ => new Projection(dimension, rows)),
    ];
    private Projection here = new(dimension, rows);

    private Chain Chain => here.Chain;

    private RandomStream Random => Chain.Random;

    /// <summary>Makes the visit. Each item is projections that the caller must finish before asking for more.</summary>
    public IEnumerable<Projection[]> Make(Chain chain, SheetKernel kernel)
    {
        SheetState.Add(chain, new(Visits: 1));
        here.Stand(chain);
        yield return [here];
        if (here.HasFailed)
        {
            yield break;
        }

        while (kernel.Atlas!.SlideRate.ChoosesLocal(SheetPlan.Slides, here.RoughLogImportanceRatio, Random))
        {
            foreach (var awaited in Slide(kernel))
            {
                yield return awaited;
            }
        }

        foreach (var awaited in Jump(kernel))
        {
            yield return awaited;
        }
    }

    private IEnumerable<Projection[]> Slide(SheetKernel kernel)
    {
        var there = offers[0];
        var step = kernel.Plan.Step * Math.Exp(MetropolisStepper.StepJitter * Random.NextNormal());
        here.Patch.Shape.Step(here.Goal, here.Patch.Freedom, step, Random, there.Goal);
        there.Aim(here, needsWeight: true);
        SheetState.Add(Chain, new(Slides: new(1, 0)));
        yield return [there];

        var rate = kernel.Atlas!.SlideRate;
        if (!Prefers(there, here, rate.Log(there.RoughLogImportanceRatio) - rate.Log(here.RoughLogImportanceRatio)))
        {
            yield break;
        }

        here.Goal.CopyTo(back.Goal, 0);
        back.Aim(there, needsWeight: false);
        yield return [back];
        if (back.HasReached(here))
        {
            SheetState.Add(Chain, new(Slides: new(0, 1)));
            Move(there, kernel);
            offers[0] = here;
            here = there;
        }
    }

    /// <summary>
    /// The offers are judged in turn. Only the first jump needs its way back checked: the rest start from a projection.
    /// </summary>
    private IEnumerable<Projection[]> Jump(SheetKernel kernel)
    {
        foreach (var offer in offers)
        {
            var patch = kernel.Atlas!.Pick(Random.NextDouble());
            patch.Shape.Draw(patch.Freedom, Random, offer.Goal);
            offer.Aim(Chain, patch, needsWeight: true);
        }

        SheetState.Add(Chain, new(Jumps: new(offers.Length, 0)));
        yield return offers;

        var held = here;
        var taken = 0;
        foreach (var offer in offers)
        {
            if (Prefers(offer, held))
            {
                held = offer;
                taken++;
            }
        }

        if (taken == 0)
        {
            yield break;
        }

        here.Goal.CopyTo(back.Goal, 0);
        back.Aim(Chain, here.Patch, needsWeight: false);
        yield return [back];
        if (back.HasReached(here))
        {
            SheetState.Add(Chain, new(Jumps: new(0, taken)));
            Move(held, kernel);
        }
    }

    private bool Prefers(Projection offer, Projection held, double logOdds = 0) =>
        !offer.HasFailed
        && Random.NextDouble() < Math.Exp(offer.LogImportanceRatio - held.LogImportanceRatio + logOdds);

    private void Move(Projection to, SheetKernel kernel)
    {
        Chain.MoveTo(new(to.Point, to.LogPrior, to.LogLikelihood));
        kernel.Relocate(Chain);
    }
}

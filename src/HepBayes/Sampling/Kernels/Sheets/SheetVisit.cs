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
internal sealed class SheetVisit(ProjectionBatch projector, int dimension, int rows)
{
    /// <summary>
    /// A chain that the atlas underrates slides many times in a row, and the rest of the stage would wait for it with
    /// empty lanes. So it tries this many slides at once. Guessed.
    /// </summary>
    private const int MaxSlidesAtOnce = 4;

    /// <summary>It does so from this log rate of slides, below which a run of them is too short. Guessed.</summary>
    private const double MinLogRateForSeveral = 1.5;

    private readonly Projection back = new(dimension, rows);
    private readonly Projection[] jumps = Projections(SheetPlan.Jumps, dimension, rows);
    private readonly Projection[] slides = Projections(MaxSlidesAtOnce, dimension, rows);
    private Projection here = new(dimension, rows);

    private Chain Chain => here.Chain;

    private RandomStream Random => Chain.Random;

    /// <summary>Makes the visit. Each item is projections that must finish before the caller asks for more.</summary>
    public IEnumerable<Projection[]> Make(Chain chain, SheetKernel kernel)
    {
        SheetState.Add(chain, new(Visits: 1, Jumps: new(jumps.Length, 0)));
        here.Stand(chain);

        // The jumps owe nothing to the chain's place, so they are sought while it slides.
        foreach (var jump in jumps)
        {
            var patch = kernel.Atlas!.Pick(Random.NextDouble());
            patch.Shape.Draw(patch.Freedom, Random, jump.Goal);
            jump.Aim(chain, patch, needsWeight: true);
        }

        projector.Add(jumps);
        yield return Started(here);
        foreach (var awaited in here.HasFailed ? [jumps] : Slide(kernel).Append(jumps).Concat(Jump(kernel)))
        {
            yield return awaited;
        }
    }

    private static Projection[] Projections(int count, int dimension, int rows) =>
        [.. Enumerable.Range(0, count).Select(_ => new Projection(dimension, rows))];

    private Projection[] Started(params Projection[] projections)
    {
        projector.Add(projections);
        return projections;
    }

    /// <summary>
    /// Slides that are tried at once all start from here, and are judged in turn. Once one is taken, all that was
    /// planned after it is forgotten, so the chain moves just as if it had tried them one at a time.
    /// </summary>
    private IEnumerable<Projection[]> Slide(SheetKernel kernel)
    {
        var rate = kernel.Atlas!.SlideRate;
        var goesOn = true;
        while (goesOn)
        {
            var logRate = rate.Log(here.RoughLogImportanceRatio);
            var most = logRate < MinLogRateForSeveral ? 1 : MaxSlidesAtOnce;
            var count = 0;
            while (count < most && rate.ChoosesLocal(SheetPlan.Slides, here.RoughLogImportanceRatio, Random))
            {
                AimSlide(slides[count++], kernel.Plan.Step);
            }

            goesOn = count == most;
            yield return Started(slides[..count]);
            for (var i = 0; i < count; i++)
            {
                var there = slides[i];
                SheetState.Add(Chain, new(Slides: new(1, 0)));
                var logRates = rate.Log(there.RoughLogImportanceRatio) - logRate;
                var logRatio = there.LogImportanceRatio - here.LogImportanceRatio + logRates;
                if (there.HasFailed || !(Random.NextDouble() < Math.Exp(logRatio)))
                {
                    continue;
                }

                here.Goal.CopyTo(back.Goal, 0);
                back.Aim(there, needsWeight: false);
                yield return Started(back);
                if (back.HasReached(here))
                {
                    SheetState.Add(Chain, new(Slides: new(0, 1)));
                    Move(there, kernel);
                    (slides[i], here) = (here, there);
                    goesOn = true;
                    break;
                }
            }
        }
    }

    private void AimSlide(Projection slide, double usualStep)
    {
        var step = usualStep * Math.Exp(MetropolisStepper.StepJitter * Random.NextNormal());
        here.Patch.Shape.Step(here.Goal, here.Patch.Freedom, step, Random, slide.Goal);
        slide.Aim(here, needsWeight: true);
    }

    /// <summary>
    /// The jumps are judged in turn. Only the first that is taken needs its way back checked: the rest start from a
    /// projection.
    /// </summary>
    private IEnumerable<Projection[]> Jump(SheetKernel kernel)
    {
        var held = here;
        var taken = 0;
        var ifHeldBack = Chain.Uniform;
        foreach (var jump in jumps.Where(jump => !jump.HasFailed))
        {
            ifHeldBack.Pass(jump.LogImportanceRatio - here.LogImportanceRatio);
            if (Chain.Uniform.Accepts(jump.LogImportanceRatio - held.LogImportanceRatio))
            {
                held = jump;
                taken++;
            }
        }

        if (taken == 0)
        {
            yield break;
        }

        here.Goal.CopyTo(back.Goal, 0);
        back.Aim(Chain, here.Patch, needsWeight: false);
        yield return Started(back);
        if (back.HasReached(here))
        {
            SheetState.Add(Chain, new(Jumps: new(0, taken)));
            Move(held, kernel);
        }
        else
        {
            Chain.Uniform = ifHeldBack;
        }
    }

    private void Move(Projection to, SheetKernel kernel)
    {
        Chain.MoveTo(new(to.Point, to.LogPrior, to.LogLikelihood));
        kernel.Relocate(Chain);
    }
}

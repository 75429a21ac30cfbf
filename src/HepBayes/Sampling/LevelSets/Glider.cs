using HepBayes.Sampling.Proposals;

namespace HepBayes.Sampling.LevelSets;

/// <summary>
/// The level-set move (Zappa, Holmes-Cerfon and Goodman 2018; Lelièvre, Rousset and Stoltz 2019). Precise counts confine many unknowns to
/// a thin, curved sheet, which straight steps leave at once. A glide holds the fit's stiff combinations fixed and follows the sheet; the
/// other moves cross it. Walkers glide in step, so that their solves fill the lanes, and none affects another. Serves one thread.
/// </summary>
internal sealed class Glider(IRowEvaluator evaluator, int dimension)
{
    private const int Steps = 3;
    private const double StepJitter = 0.4;

    private readonly int width = 2 + (2 * evaluator.Rows);
    private readonly Glide[] glides = [.. Enumerable.Range(0, Sweeper.MaxWalkers).Select(_ => new Glide(dimension))];
    private readonly double[] points = new double[Math.Max(Sweeper.MaxWalkers, dimension + 1) * dimension];
    private readonly double[] results = new double[Math.Max(Sweeper.MaxWalkers, dimension + 1) * (2 + (2 * evaluator.Rows))];
    private readonly float[] shares = new float[Mixture.MostComponents];
    private (Proposal Proposal, StiffCombinations Combinations)? known;

    public void Move(Stage stage, ReadOnlySpan<Walker> walkers)
    {
        if (!ReferenceEquals(known?.Proposal, stage.Proposal))
        {
            known = (stage.Proposal, StiffCombinations.Of(evaluator, stage.Proposal.Archive, dimension, stage.Power));
        }

        for (var w = 0; w < walkers.Length; w++)
        {
            glides[w]
                .Begin(
                    walkers[w],
                    known!.Value.Combinations,
                    stage.Schedule.Glides.Step * Math.Exp(StepJitter * walkers[w].Random.NextNormal())
                );
            if (Linearise(glides[w], walkers[w], stage.Power))
            {
                glides[w].Launch(stage.Power);
            }
        }

        for (var step = 0; step < Steps; step++)
        {
            ForEachUnfailed(walkers.Length, static glide => glide.StepForwards());
            Project(walkers);
            ForEachUnfailed(walkers.Length, static glide => glide.Arrive());
            for (var w = 0; w < walkers.Length; w++)
            {
                Linearise(glides[w], walkers[w], stage.Power);
            }

            ForEachUnfailed(walkers.Length, static glide => glide.StepBackwards());
            Project(walkers);
            ForEachUnfailed(walkers.Length, static glide => glide.EndStep());
        }

        for (var w = 0; w < walkers.Length; w++)
        {
            Judge(stage, walkers[w], glides[w]);
        }
    }

    private void ForEachUnfailed(int count, Action<Glide> action)
    {
        foreach (var glide in glides.AsSpan(0, count))
        {
            if (!glide.HasFailed)
            {
                action(glide);
            }
        }
    }

    private bool Linearise(Glide glide, Walker walker, double power)
    {
        if (glide.HasFailed)
        {
            return false;
        }

        for (var i = 0; i <= dimension; i++)
        {
            glide.Point.CopyTo(points, i * dimension);
        }

        for (var i = 0; i < dimension; i++)
        {
            points[i * (dimension + 1)] += StiffCombinations.Nudge * known!.Value.Combinations.Scales[i];
        }

        evaluator.Evaluate(points, results, dimension + 1);
        walker.GlideSolves += dimension + 1;
        glide.Linearise(results.AsSpan(0, (dimension + 1) * width), power);
        return !glide.HasFailed;
    }

    private void Project(ReadOnlySpan<Walker> walkers)
    {
        Span<int> waiting = stackalloc int[walkers.Length];
        for (var count = 1; count > 0;)
        {
            count = 0;
            for (var w = 0; w < walkers.Length; w++)
            {
                if (glides[w].IsProjecting)
                {
                    glides[w].Trial.CopyTo(points, count * dimension);
                    waiting[count++] = w;
                }
            }

            evaluator.Evaluate(points, results, count);
            for (var i = 0; i < count; i++)
            {
                walkers[waiting[i]].GlideSolves++;
                glides[waiting[i]].Correct(results.AsSpan(i * width, width));
            }
        }
    }

    private void Judge(Stage stage, Walker walker, Glide glide)
    {
        var accepted = walker.Random.NextDouble() < Math.Exp(glide.LogRatio(stage.Power));
        walker.Glides += new Tally(1, accepted ? 1 : 0, 0);
        if (accepted)
        {
            glide.Point.CopyTo(walker.Point, 0);
            (walker.LogPrior, walker.LogLikelihood) = (glide.LogPrior, glide.LogLikelihood);
            walker.Locate(stage.Proposal, shares);
        }
    }
}

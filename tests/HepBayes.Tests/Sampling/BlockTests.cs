using HepBayes.Inference;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels;
using HepBayes.Sampling.Kernels.Blocks;
using MathNet.Numerics.Distributions;

namespace HepBayes.Tests.Sampling;

public sealed class BlockTests
{
    private const int Groups = 6;
    private const double Allowed = 4;

    [Fact]
    public void Groups_that_share_only_their_priors_and_the_noise_are_found()
    {
        var groups = Enumerable
            .Range(0, Groups)
            .Select(g =>
                $"k{g} ~ lognormal(m, 0.3)\nstate X{g} = 1\nX{g}(0) ~ uniform(1, 2)\nflow: X{g} -> = k{g} * X{g}\n"
                + $"observe y ~ normal(X{g}, noise)\n"
            );
        var study = Hb.Load(
            "m ~ normal(0, 0.2)\nnoise ~ uniform(0.1, 0.3)\nstart 0\ndata \"d.csv\" by time\n" + string.Concat(groups),
            "time,y\n1,0.5\n2,0.2\n"
        );
        var target = new StudyTarget(study);
        var (first, second) = (new double[target.Dimension], new double[target.Dimension]);
        Array.Fill(second, 0.4);
        var blocks = BlockFinder.Find(first, second, new(1), Workspace.ForThreads(target, 1));
        Assert.Equal(
            Enumerable.Range(0, Groups).Select(g => $"k{g} init_X{g}"),
            blocks.Select(block => string.Join(' ', block.Coordinates.Select(i => study.Priors[i].Name)))
        );
    }

    /// <summary>
    /// The two coordinates have a correlation of 0.8, and the move is told that they are independent.
    /// </summary>
    [Fact]
    public void The_move_is_exact_even_if_its_blocks_are_not_independent_and_its_proposals_are_poor()
    {
        const int Chains = ITermEvaluator.MaxPoints;
        var target = new StudyTarget(Hb.Load("a ~ normal(0, 1)\nparam b\nb ~ normal(0.8 * a, 0.6)"));
        var random = new RandomStream(1);
        var poor = new Trail(2);
        for (var i = 0; i < 500; i++)
        {
            poor.Add(new([1 + (1.5 * random.NextNormal()), random.NextGamma(2) - 2.5], 0, 0));
        }

        var move = BlockMove.Learn([new([0], [0]), new([1], [1])], [poor], poor.Count, new(1));
        var stepper = new BlockStepper(new(target));
        Chain[] chains = [.. Enumerable.Range(0, Chains).Select(i => new Chain(2, new(2, i)))];
        for (var sweep = 0; sweep < 5000; sweep++)
        {
            stepper.Move(move, chains, times: 2, new Tally[Chains]);
            Array.ForEach(chains, chain => chain.EndSweep(spacing: 1));
        }

        double[][] draws =
        [
            .. chains.SelectMany(c => Enumerable.Range(0, 5000).Select(n => c.Trail[n].Point.ToArray())),
        ];
        Assert.InRange(KnownTarget.ZScore(draws.Select(x => x[0]), Chains, 0), 0, Allowed);
        Assert.InRange(KnownTarget.ZScore(draws.Select(x => x[1] * x[1]), Chains, 1), 0, Allowed);
        Assert.InRange(KnownTarget.ZScore(draws.Select(x => x[0] * x[1]), Chains, 0.8), 0, Allowed);
        Assert.True(KnownTarget.ZScore(draws.Select(x => x[0] * x[1]), Chains, 0.7) > Allowed);
    }

    [Fact]
    public void Blocks_weigh_each_group_s_modes_which_paths_cannot_cross_and_resume_to_the_same_draws()
    {
        var groups = Enumerable
            .Range(0, Groups)
            .Select(g => $"x{g} ~ normal(0.5, 2)\nobserve y ~ normal(x{g}^2, 0.1)\n");
        var target = new StudyTarget(Hb.Load("data \"d.csv\" by time\n" + string.Concat(groups), "time,y\n1,4\n"));
        var sink = new MemorySink();
        var settings = new SamplerSettings { Kind = SamplerKind.Hamiltonian, Threads = 1 };
        var result = Sampler.Run(target, settings with { Checkpoints = sink });
        Assert.True(result is { Converged: true, Acceptance: [_, { Move: BlockMove.Name }] });

        var below = 1 / (1 + (Normal.PDF(0.5, 2, 2) / Normal.PDF(0.5, 2, -2)));
        Assert.All(result.Quantities, draws =>
            Assert.InRange(KnownTarget.ZScore(draws.Select(x => x < 0 ? 1.0 : 0), result.Chains, below), 0, Allowed)
        );
        var resumed = Sampler.Run(target, settings with { Threads = 2, ResumeFrom = new MemoryStream(sink.Saved[^3]) });
        Assert.Equal(result.Points, resumed.Points);
    }
}

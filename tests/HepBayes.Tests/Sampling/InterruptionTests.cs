using HepBayes.Sampling;
using HepBayes.Sampling.Adaptation;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Sampling.Transport;

namespace HepBayes.Tests.Sampling;

public sealed class InterruptionTests
{
    private static readonly KnownTarget Target = KnownTarget.Banana;
    private static readonly SamplerSettings Settings = new()
    {
        Seed = 11,
        Ess = 500,
        Threads = 1,
        MaxTime = TimeSpan.FromSeconds(60),
    };

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(40)]
    public void The_draws_do_not_depend_on_the_threads(int threads) =>
        AssertSame(Sampler.Run(Target, Settings), Sampler.Run(Target, Settings with { Threads = threads }));

    [Fact]
    public void Another_seed_gives_other_draws() =>
        Assert.NotEqual(
            Sampler.Run(Target, Settings).Points[0],
            Sampler.Run(Target, Settings with { Seed = 12 }).Points[0]
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_checkpoint_resumes_to_the_same_draws(bool haario)
    {
        var (sink, settings) = (
            new MemorySink(),
            Settings with
            {
                Kind = haario ? SamplerKind.Haario : SamplerKind.Mixture,
            }
        );
        var whole = Sampler.Run(Target, settings with { Checkpoints = sink });
        Assert.True(sink.Saved.Count > 4);
        Assert.All(sink.Saved, saved => AssertSame(whole, Resume(saved, settings with { Threads = 2 })));
    }

    [Fact]
    public void A_run_cancelled_at_any_moment_returns_draws_and_resumes_to_the_same_ones()
    {
        var whole = Sampler.Run(Target, Settings);
        var inWarmup = Enumerable.Range(1, 11).Select(i => i * whole.Warmup.Proposals / 12);
        long[] stops = [1, 301, 901, .. inWarmup, whole.Warmup.Proposals + (whole.Sampling.Proposals / 2)];
        var phases = new HashSet<bool>();
        foreach (var stopAt in stops)
        {
            using var cancellation = new CancellationTokenSource();
            var (sink, calls, callsWhenCancelled) = (new MemorySink(), 0L, 0L);
            double Counted(ReadOnlySpan<double> x)
            {
                if (Interlocked.Increment(ref calls) == stopAt)
                {
                    // The other threads rightly go on for as long as this one waits for a core.
                    cancellation.Cancel();
                    callsWhenCancelled = Interlocked.Read(ref calls);
                }

                return Target.LogLikelihood(x);
            }

            var settings = Settings with { Threads = 3, Checkpoints = sink, Cancellation = cancellation.Token };
            var part = Sampler.Run(Target with { LogLikelihood = Counted }, settings);
            Assert.True(part is { Stop: StopReason.Cancelled, Draws: > 0 } && sink.HadLast);
            Assert.InRange(calls, stopAt, callsWhenCancelled + 1000);
            phases.Add(part.InWarmup);
            AssertSame(whole, Resume(sink.Saved[^1], Settings));
        }

        Assert.Equal(2, phases.Count);
    }

    [Fact]
    public void A_run_with_a_flow_resumes_to_the_same_draws_even_if_stopped_in_training()
    {
        var ridge = new KnownTarget(3, x => KnownTarget.Bell(x[0] + (x[1] * x[2]), 0.7, 0.004));
        var sink = new MemorySink();
        var whole = Sampler.Run(ridge, Settings with { Checkpoints = sink });
        var stoppedInTraining = 0;
        foreach (var saved in sink.Saved)
        {
            var state = new RunState(ridge.Dimension, Settings);
            Checkpoint.Restore(new MemoryStream(saved), state, ridge);
            if (
                stoppedInTraining < 2
                && !state.IsSampling
                && state.Stage?.Kernel is MetropolisKernel { Proposal.Map.Flow.Gain: > 0.1 }
            )
            {
                KernelHarness.Finish(ridge, state);
                Assert.Throws<OperationCanceledException>(
                    new WarmupPlanner(state, Settings.Ess, new(1, new(canceled: true)), [new(ridge)]).Advance
                );
                AssertSame(
                    whole,
                    Sampler.Run(
                        ridge,
                        Settings with
                        {
                            ResumeFrom = new MemoryStream(KernelHarness.Saved(state)),
                            Threads = 2,
                        }
                    )
                );
                stoppedInTraining++;
            }
        }

        Assert.NotEqual(0, stoppedInTraining);
    }

    [Fact]
    public void With_no_time_at_all_the_run_says_that_it_is_in_warmup()
    {
        var result = Sampler.Run(Target, Settings with { MaxTime = TimeSpan.Zero });
        Assert.True(result is { Stop: StopReason.TimeLimit, InWarmup: true, Draws: > 0 });
        Assert.Contains("time limit was reached during warm-up", result.Reason);
    }

    [Fact]
    public void A_finished_run_is_extended_by_a_larger_ess()
    {
        var sink = new MemorySink();
        var first = Sampler.Run(Target, Settings with { Checkpoints = sink });
        var longer = Resume(sink.Saved[^1], Settings with { Ess = 3000 });
        Assert.True(longer.Converged && longer.WorstEss >= 3000);
        Assert.Equal(first.Warmup.Proposals, longer.Warmup.Proposals);
        var firstChain = ..(first.Draws / first.Chains);
        Assert.Equal(first.Quantities[0][firstChain], longer.Quantities[0][firstChain]);
    }

    [Fact]
    public void Chains_that_cannot_agree_are_thinned_and_never_called_converged()
    {
        var (solves, draws) = (0, 0);
        var drifting = new KnownTarget(1, _ => 0 * solves++) { Derived = _ => draws++ };
        using var cancellation = new CancellationTokenSource();
        void Watch(SamplerProgress progress)
        {
            if (progress.Phase == SamplerPhase.Sampling && solves > 1_000_000)
            {
                cancellation.Cancel();
            }
        }

        var result = Sampler.Run(
            drifting,
            Settings with
            {
                Chains = 2,
                Ess = 50,
                Progress = Watch,
                Cancellation = cancellation.Token,
            }
        );
        Assert.False(result.Converged);
        Assert.Contains("the chains disagree about derived", result.Reason);

        // At most 500 a chain are kept. They are halved when a growth of up to 1.6 would pass that, and the clock
        // decides when the run stops.
        Assert.InRange(result.Draws, 1000 / 1.6 / 2, 1000);
    }

    [Fact]
    public void A_damaged_foreign_or_newer_checkpoint_is_refused()
    {
        var sink = new MemorySink();
        Sampler.Run(Target, Settings with { Checkpoints = sink });
        var saved = sink.Saved[^1];
        string Refusal(byte[] bytes, SamplerSettings settings) =>
            Assert.Throws<InvalidDataException>(() => Resume(bytes, settings)).Message;
        byte[] With(int index, int value) => [.. saved[..index], (byte)value, .. saved[(index + 1)..]];

        Assert.Contains("damaged", Refusal(With(500, saved[500] ^ 1), Settings));
        Assert.Contains("damaged", Refusal(saved[..^9], Settings));
        Assert.Contains("format 99", Refusal(With(8, 99), Settings));
        Assert.Contains("not a checkpoint", Refusal([], Settings));
        Assert.Contains("another seed", Refusal(saved, Settings with { Seed = 12 }));
        Assert.Equal(0xE3069283, ChecksumStream.Of("123456789"u8));
    }

    private static SamplerResult Resume(byte[] saved, SamplerSettings settings) =>
        Sampler.Run(Target, settings with { ResumeFrom = new MemoryStream(saved) });

    private static void AssertSame(SamplerResult expected, SamplerResult actual)
    {
        Assert.True(expected.Points.AsSpan().SequenceEqual(actual.Points));
        Assert.Equal(expected.Summaries, actual.Summaries);
        Assert.Equal(expected.Acceptance, actual.Acceptance);
        Assert.Equal(expected.Warmup.Proposals, actual.Warmup.Proposals);
    }
}

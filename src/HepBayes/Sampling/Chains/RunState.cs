using HepBayes.Numerics;
using HepBayes.Sampling.Kernels.Populations;
using HepBayes.Sampling.Modes;

namespace HepBayes.Sampling.Chains;

/// <summary>Everything that the rest of a run depends on: what a checkpoint holds.</summary>
internal sealed class RunState
{
    /// <summary>The chains that temper: enough to fit a covariance of some dozens of unknowns. Guessed.</summary>
    private const int Population = 512;

    /// <summary>One or two unknowns need far fewer. Guessed.</summary>
    private const int SmallPopulation = 128;

    /// <summary>Each restart more than doubles the warm-up, so a few are all that can pay. Guessed.</summary>
    private const int MaxRestarts = 4;

    public RunState(int dimension, SamplerSettings settings)
    {
        Dimension = dimension;
        Seed = settings.Seed;
        KeptChains = settings.Chains;
        Kind = settings.Kind;
        var count = Math.Max(KeptChains, dimension <= 2 ? SmallPopulation : Population);
        Chains = [.. Enumerable.Range(0, count).Select(i => new Chain(dimension, new(Seed, i)))];
    }

    public int Dimension { get; }

    public long Seed { get; }

    /// <summary>How many of the chains go on to give the kept draws.</summary>
    public int KeptChains { get; }

    public SamplerKind Kind { get; }

    /// <summary>Tempering moves them all, and later stages only the first few.</summary>
    public Chain[] Chains { get; }

    /// <summary>Null until the prior has been searched.</summary>
    public Stage? Stage { get; private set; }

    /// <summary>The work before this stage.</summary>
    public Work Spent { get; set; }

    /// <summary>The number of learning stages finished.</summary>
    public int Rounds { get; set; }

    /// <summary>How often the kept draws may still be given up for a better kernel: never, once converged.</summary>
    public int RestartsLeft { get; set; } = MaxRestarts;

    /// <summary>Whether the Hamiltonian kernel was tried, and did not pay.</summary>
    public bool HasGivenUpGradients { get; set; }

    public SearchState Search { get; set; } = new();

    public TimeSpan WarmupTime { get; set; }

    public TimeSpan SamplingTime { get; set; }

    public bool IsSampling => Stage?.Phase == SamplerPhase.Sampling;

    public ArraySegment<Chain> Active => new(Chains, 0, Stage?.Chains ?? Chains.Length);

    /// <summary>The number of draws that every active chain has recorded.</summary>
    public int Recorded => Active.Min(chain => chain.Trail.Count);

    /// <summary>The work of this stage.</summary>
    public Work Current => Active.Aggregate(default(Work), (sum, chain) => sum + chain.Work);

    /// <summary>A seed that differs from stage to stage, and from stream to stream.</summary>
    public long SeedForAdapting(int stream = 0) =>
        new RandomStream(Seed, long.MinValue + Spent.Solves).NextInt64() ^ stream;

    /// <summary>Starts a stage from the chains' present positions, with empty trails.</summary>
    public void Begin(Stage stage)
    {
        Spent += Current;
        WarmupTime += SamplingTime;
        SamplingTime = TimeSpan.Zero;
        Array.ForEach(Chains, chain => chain.Reset());

        // The chains that now retire still show the kernel where the target lies.
        var started = Chains[..Math.Max(stage.Chains, Active.Count)];
        Continue(stage with { Kernel = stage.Kernel.Start(started, stage.InverseTemperature) });
    }

    /// <summary>
    /// Returns to before the search of the prior, keeping only the work and the time that were spent.
    /// </summary>
    public void GiveUpGradients()
    {
        Spent += Current;
        WarmupTime += SamplingTime;
        SamplingTime = TimeSpan.Zero;
        Stage = null;
        Rounds = 0;
        RestartsLeft = MaxRestarts;
        HasGivenUpGradients = true;
        for (var i = 0; i < Chains.Length; i++)
        {
            Chains[i] = new(Dimension, new(Seed, i));
        }
    }

    /// <summary>Goes on with the same stage under a new length, keeping the trails.</summary>
    public void Continue(Stage stage)
    {
        Stage = stage;
        foreach (var chain in Active)
        {
            chain.Trail.Reserve(stage.Records);
        }
    }
}

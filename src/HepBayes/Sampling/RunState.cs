using HepBayes.Sampling.Moves;
using HepBayes.Sampling.Sheets;

namespace HepBayes.Sampling;

/// <summary>Everything that the rest of a run depends on: what a checkpoint holds.</summary>
internal sealed class RunState
{
    public RunState(int dimension, SamplerSettings settings)
    {
        (Dimension, Seed, Chains, Kind) = (dimension, settings.Seed, settings.Chains, settings.Kind);
        var moves = Schedule.For(Kind).Moves.Count;
        Walkers = new Walker[Math.Max(Chains, dimension <= 2 ? 128 : 512)];
        for (var i = 0; i < Walkers.Length; i++)
        {
            Walkers[i] = new(dimension, moves, new(Seed, i));
        }
    }

    public int Dimension { get; }

    public long Seed { get; }

    public int Chains { get; }

    public SamplerKind Kind { get; }

    /// <summary>Tempering moves them all. The first few go on as the chains.</summary>
    public Walker[] Walkers { get; }

    /// <summary>Null until the prior has been searched.</summary>
    public Stage? Stage { get; private set; }

    /// <summary>The work of the stages before this one.</summary>
    public Tally Spent { get; set; }

    /// <summary>The number of learning stages finished.</summary>
    public int Rounds { get; set; }

    /// <summary>How often the kept draws may still be given up for a better proposal: never, once they have converged.</summary>
    public int RestartsLeft { get; set; } = 4;

    public TimeSpan WarmupTime { get; set; }

    public TimeSpan SamplingTime { get; set; }

    public bool IsSampling => Stage?.Phase == SamplerPhase.Sampling;

    public ArraySegment<Walker> Active => new(Walkers, 0, Stage?.Walkers ?? Walkers.Length);

    /// <summary>The number of records that every active walker has.</summary>
    public int Recorded => Stage is null ? 0 : (int)(Active.Min(walker => walker.Sweeps) / Stage.Spacing);

    /// <summary>The work of this stage.</summary>
    public Tally Current =>
        Tallies().Aggregate(new Tally(Active.Sum(walker => walker.SheetSolves), 0, 0), (a, b) => a + b);

    public SheetWork SheetWork =>
        Active.Aggregate(default(SheetWork), (sum, own) =>
            new(sum.Visits + own.Visits, sum.Solves + own.SheetSolves, sum.Slides + own.Slides, sum.Jumps + own.Jumps)
        );

    /// <summary>The work of this stage, move by move.</summary>
    public Tally[] Tallies()
    {
        var sums = new Tally[Walkers[0].Tallies.Length];
        foreach (var walker in Active)
        {
            for (var move = 0; move < sums.Length; move++)
            {
                sums[move] += walker.Tallies[move];
            }
        }

        return sums;
    }

    /// <summary>Starts a stage from the walkers' present points, with empty trails.</summary>
    public void Begin(Stage stage)
    {
        Spent += Current;
        (WarmupTime, SamplingTime) = (WarmupTime + SamplingTime, TimeSpan.Zero);
        var buffer = new float[stage.Proposal.Mixture.ShareCount];
        foreach (var walker in Walkers)
        {
            (walker.Sweeps, walker.Visits, walker.SheetSolves, walker.Slides, walker.Jumps) = (
                0,
                0,
                0,
                default,
                default
            );
            walker.Trail = [];
            Array.Clear(walker.Tallies);
            walker.Locate(stage.Proposal, buffer);
        }

        var excesses = Array.ConvertAll(Walkers[..Math.Max(stage.Walkers, Active.Count)], walker =>
            walker.Excess(stage.Power)
        );
        var sheet = stage.Proposal.Atlas is null
            ? stage.Schedule.Sheet with
            {
                Use = SheetUse.None,
            }
            : stage.Schedule.Sheet;
        Continue(stage with { Schedule = stage.Schedule with { Boost = Boost.For(excesses), Sheet = sheet } });
    }

    /// <summary>Goes on with the same stage under a new length, keeping the trails.</summary>
    public void Continue(Stage stage)
    {
        Stage = stage;
        foreach (var walker in Active)
        {
            var trail = walker.Trail;
            Array.Resize(ref trail, stage.Records * walker.RecordLength);
            walker.Trail = trail;
        }
    }
}

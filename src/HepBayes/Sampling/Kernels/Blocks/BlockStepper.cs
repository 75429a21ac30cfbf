using System.Runtime.CompilerServices;
using HepBayes.Sampling.Chains;

namespace HepBayes.Sampling.Kernels.Blocks;

/// <summary>
/// Proposes afresh for every block at once, and lets each block accept or refuse by its own terms. From x and the offer
/// y that gives x', and leaves y' over: what was given up, and what was refused. The exchange then stands with
/// probability <code> min(1, π(x') q(y') P(x', y') / (π(x) q(y) P(x, y))), </code> where P is the chance that the
/// blocks decide as they did. That is 1 if they are truly independent. It keeps the move exact where they are not, as
/// when they share the steps of one solver.
/// </summary>
internal sealed class BlockStepper
{
    /// <summary>The solves of one move: y, x' and y'.</summary>
    public const int Solves = 3;

    private const int Lanes = ITermEvaluator.MaxPoints;

    private readonly int dimension;
    private readonly ITermEvaluator evaluator;
    private readonly bool[] takes;
    private readonly double[] logChances = new double[Lanes];
    private readonly Side held,
        kept,
        offered;

    public BlockStepper(Workspace workspace)
    {
        dimension = workspace.Target.Dimension;
        var termCount = ((ITermTarget)workspace.Target).TermCount;
        evaluator = ITermTarget.EvaluatorOf(workspace);
        takes = new bool[Lanes * dimension];
        (held, kept, offered) = (new(dimension, termCount), new(dimension, termCount), new(dimension, termCount));
    }

    /// <summary>
    /// Makes so many moves in each of up to eight chains, and adds the blocks' decisions to their tallies.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(BlockMove move, ReadOnlySpan<Chain> chains, int times, Span<Tally> tallies)
    {
        for (var lane = 0; lane < chains.Length; lane++)
        {
            chains[lane].Point.CopyTo(held.Point(lane));
            chains[lane].Work += new Work(1 + (Solves * times));
            Locate(move, held, lane);
        }

        Evaluate(held, chains.Length);
        for (var time = 0; time < times; time++)
        {
            for (var lane = 0; lane < chains.Length; lane++)
            {
                Offer(move, chains[lane], lane);
            }

            Evaluate(offered, chains.Length);
            for (var lane = 0; lane < chains.Length; lane++)
            {
                Exchange(move, chains[lane], lane);
            }

            Evaluate(kept, chains.Length);
            Evaluate(offered, chains.Length);
            for (var lane = 0; lane < chains.Length; lane++)
            {
                tallies[lane] += new Tally(move.Blocks.Length, Judge(move, chains[lane], lane));
            }
        }
    }

    private static double Sum(ReadOnlySpan<double> terms)
    {
        var sum = 0.0;
        foreach (var term in terms)
        {
            sum += term;
        }

        return sum;
    }

    private static double LogChance(double chance, bool isTaken) => Math.Log(isTaken ? chance : 1 - chance);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Locate(BlockMove move, Side side, int lane)
    {
        Span<double> own = stackalloc double[side.Point(lane).Length];
        for (var b = 0; b < move.Blocks.Length; b++)
        {
            var coordinates = move.Blocks[b].Coordinates;
            for (var i = 0; i < coordinates.Length; i++)
            {
                own[i] = side.Point(lane)[coordinates[i]];
            }

            side.LogProposals(lane)[b] = move.Proposals[b].Locate(own[..coordinates.Length]).LogDensity;
        }
    }

    private void Evaluate(Side side, int count) =>
        evaluator.Evaluate(side.Points.AsSpan(0, count * dimension), side.AllTerms);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Offer(BlockMove move, Chain chain, int lane)
    {
        Span<double> standard = stackalloc double[dimension];
        Span<double> own = stackalloc double[dimension];
        held.Point(lane).CopyTo(offered.Point(lane));
        for (var b = 0; b < move.Blocks.Length; b++)
        {
            var (coordinates, (map, mixture, _)) = (move.Blocks[b].Coordinates, move.Proposals[b]);
            mixture.Pick(chain.Random.NextDouble()).Draw(mixture.Freedom, chain.Random, standard[..coordinates.Length]);
            map.ToPoint(standard[..coordinates.Length], own[..coordinates.Length]);
            for (var i = 0; i < coordinates.Length; i++)
            {
                offered.Point(lane)[coordinates[i]] = own[i];
            }
        }

        Locate(move, offered, lane);
    }

    /// <summary>The chance that a block which stands on one side takes what the offer holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Chance(BlockMove move, int b, Side from, int lane)
    {
        var logRatio = from.LogProposals(lane)[b] - offered.LogProposals(lane)[b];
        ReadOnlySpan<double> before = from.Terms(lane),
            after = offered.Terms(lane);
        foreach (var term in move.Blocks[b].Terms)
        {
            logRatio += after[term] - before[term];
        }

        return double.IsNaN(logRatio) ? 0 : Math.Exp(Math.Min(0, logRatio));
    }

    /// <summary>Lets the blocks decide, and turns the offer into what is left over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exchange(BlockMove move, Chain chain, int lane)
    {
        held.CopyTo(kept, lane);
        logChances[lane] = 0;
        for (var b = 0; b < move.Blocks.Length; b++)
        {
            var chance = Chance(move, b, held, lane);
            var isTaken = takes[(lane * dimension) + b] = chain.Random.NextDouble() < chance;
            logChances[lane] += LogChance(chance, isTaken);
            if (!isTaken)
            {
                continue;
            }

            kept.LogProposals(lane)[b] = offered.LogProposals(lane)[b];
            offered.LogProposals(lane)[b] = held.LogProposals(lane)[b];
            foreach (var i in move.Blocks[b].Coordinates)
            {
                kept.Point(lane)[i] = offered.Point(lane)[i];
                offered.Point(lane)[i] = held.Point(lane)[i];
            }
        }
    }

    /// <summary>Accepts or rejects the whole exchange, and returns how many blocks have moved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Judge(BlockMove move, Chain chain, int lane)
    {
        var logPrior = Sum(kept.Terms(lane)[..dimension]);
        var logLikelihood = Sum(kept.Terms(lane)[dimension..]);
        var logRatio = logPrior + logLikelihood - Sum(held.Terms(lane)) - logChances[lane];
        var taken = 0;
        for (var b = 0; b < move.Blocks.Length; b++)
        {
            var isTaken = takes[(lane * dimension) + b];
            logRatio += LogChance(Chance(move, b, kept, lane), isTaken);
            logRatio += held.LogProposals(lane)[b] - kept.LogProposals(lane)[b];
            taken += isTaken ? 1 : 0;
        }

        if (!(Math.Log(chain.Random.NextDouble()) < logRatio && double.IsFinite(logRatio)))
        {
            return 0;
        }

        kept.CopyTo(held, lane);
        chain.MoveTo(new(kept.Point(lane), logPrior, logLikelihood));
        return taken;
    }

    /// <summary>A point for each lane, with its terms and each block's log density under its proposal.</summary>
    private sealed class Side(int dimension, int termCount)
    {
        private readonly double[] logProposals = new double[Lanes * dimension];

        public double[] Points { get; } = new double[Lanes * dimension];

        public double[] AllTerms { get; } = new double[Lanes * termCount];

        public Span<double> Point(int lane) => Points.AsSpan(lane * dimension, dimension);

        public Span<double> Terms(int lane) => AllTerms.AsSpan(lane * termCount, termCount);

        public Span<double> LogProposals(int lane) => logProposals.AsSpan(lane * dimension, dimension);

        public void CopyTo(Side other, int lane)
        {
            Point(lane).CopyTo(other.Point(lane));
            Terms(lane).CopyTo(other.Terms(lane));
            LogProposals(lane).CopyTo(other.LogProposals(lane));
        }
    }
}

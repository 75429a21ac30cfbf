using HepBayes.Numerics;
using HepBayes.Sampling.Proposals;

namespace HepBayes.Sampling;

/// <summary>What one move has done for one walker in the current stage.</summary>
internal record struct Tally(long Proposed, long Accepted, long Failures)
{
    public readonly double Rate => (double)Accepted / Math.Max(1, Proposed);

    public static Tally operator +(Tally a, Tally b) =>
        new(a.Proposed + b.Proposed, a.Accepted + b.Accepted, a.Failures + b.Failures);
}

/// <summary>One Markov chain. Within a stage it depends on no other, so walkers may advance in any order on any thread.</summary>
internal sealed class Walker(int dimension, int moves, RandomStream random)
{
    public RandomStream Random { get; } = random;

    public double[] Point { get; } = new double[dimension];

    /// <summary>The point in the chart's coordinates.</summary>
    public double[] Standard { get; } = new double[dimension];

    public double LogPrior { get; set; }

    public double LogLikelihood { get; set; }

    /// <summary>The chart's log Jacobian at the point.</summary>
    public double LogJacobian { get; set; }

    /// <summary>The mixture's log density at the point, in the target's coordinates.</summary>
    public double LogMixture { get; set; }

    /// <summary>Sweeps made in the current stage.</summary>
    public long Sweeps { get; set; }

    public Tally[] Tallies { get; } = new Tally[moves];

    /// <summary>Visits to the atlas in the current stage.</summary>
    public long Visits { get; set; }

    public Tally Slides { get; set; }

    public Tally Jumps { get; set; }

    /// <summary>The solves that the visits took. They count as proposals wherever work is counted.</summary>
    public long SheetSolves { get; set; }

    /// <summary>The stage's records, each a point followed by its log prior and log-likelihood. Room is reserved in advance.</summary>
    public double[] Trail { get; set; } = [];

    public int RecordLength => Point.Length + 2;

    /// <summary>The log of the tempered target over the mixture, up to a constant.</summary>
    public double Excess(double power) => LogPrior + (power * LogLikelihood) - LogMixture;

    public Span<double> Record(int index) => Trail.AsSpan(index * RecordLength, RecordLength);

    public void WriteTo(Span<double> record)
    {
        Point.CopyTo(record);
        (record[^2], record[^1]) = (LogPrior, LogLikelihood);
    }

    public void MoveTo(ReadOnlySpan<double> record)
    {
        record[..^2].CopyTo(Point);
        (LogPrior, LogLikelihood) = (record[^2], record[^1]);
    }

    /// <summary>Brings all that depends on the proposal up to date with the point.</summary>
    public void Locate(Proposal proposal, Span<float> buffer)
    {
        LogJacobian = proposal.Chart.ToStandard(Point, Standard);
        LogMixture = proposal.Mixture.LogDensity(Standard, buffer) - LogJacobian;
    }
}

using HepBayes.Sampling;
using HepBayes.Statistics;

namespace HepBayes.Tests.Sampling;

/// <summary>
/// A target given by functions of its parameters, under independent normal priors or uniform ones on (0, 1).
/// </summary>
internal sealed record KnownTarget(int Dimension, Func<ReadOnlySpan<double>, double> LogLikelihood)
    : ITarget,
        ITargetEvaluator
{
    /// <summary>The standard deviation of the normal priors; null for uniform priors.</summary>
    public double? PriorSd { get; init; }

    public Func<ReadOnlySpan<double>, bool> Allows { get; init; } = _ => true;

    /// <summary>One more quantity, reported after the parameters.</summary>
    public Func<ReadOnlySpan<double>, double> Derived { get; init; } = _ => 1;

    public IReadOnlyList<string> QuantityNames => [.. Enumerable.Range(0, Dimension).Select(i => $"x{i}"), "derived"];

    /// <summary>
    /// Under N(0, 1) priors, x1 given x0 has the mean (x0^2 - 1) / 2 and sd 0.2, and x0 stays standard normal.
    /// </summary>
    public static KnownTarget Banana { get; } =
        new(2, x => Bell(x[1], ((x[0] * x[0]) - 1) / 2, 0.2) - Bell(x[1], 0, 3) + Bell(x[0], 0, 1) - Bell(x[0], 0, 3))
        {
            PriorSd = 3,
        };

    public static double Bell(double x, double mean, double sd) =>
        (-0.5 * (x - mean) * (x - mean) / (sd * sd)) - Math.Log(sd);

    /// <summary>How many Monte Carlo standard errors the mean of the values lies from the truth.</summary>
    public static double ZScore(IEnumerable<double> values, int chains, double truth)
    {
        var summary = Summary.Of("", [.. values], chains);
        return Math.Abs(summary.Mean - truth) / summary.McseMean;
    }

    public void DrawFromPrior(Random random, Span<double> point)
    {
        foreach (ref var value in point)
        {
            var uniform = random.NextDouble();
            value = PriorSd is { } sd
                ? MathNet.Numerics.Distributions.Normal.InvCDF(0, sd, uniform)
                : Math.Log(uniform / (1 - uniform));
        }
    }

    public ITargetEvaluator CreateEvaluator() => this;

    public void Evaluate(ReadOnlySpan<double> points, Span<double> logPrior, Span<double> logLikelihood)
    {
        Span<double> x = stackalloc double[Dimension];
        for (var i = 0; i < logPrior.Length; i++)
        {
            var prior = Constrain(points.Slice(i * Dimension, Dimension), x);
            (logPrior[i], logLikelihood[i]) = Allows(x)
                ? (prior, LogLikelihood(x))
                : (double.NegativeInfinity, double.NegativeInfinity);
        }
    }

    public void Quantities(ReadOnlySpan<double> points, Span<double> values)
    {
        for (var i = 0; i < points.Length / Dimension; i++)
        {
            var row = values.Slice(i * (Dimension + 1), Dimension + 1);
            Constrain(points.Slice(i * Dimension, Dimension), row);
            row[^1] = Derived(row[..^1]);
        }
    }

    private double Constrain(ReadOnlySpan<double> point, Span<double> x)
    {
        var logPrior = 0.0;
        for (var i = 0; i < point.Length; i++)
        {
            x[i] = PriorSd is null ? 1 / (1 + Math.Exp(-point[i])) : point[i];
            logPrior += PriorSd is { } sd
                ? Bell(x[i], 0, sd) - (0.5 * Math.Log(2 * Math.PI))
                : Math.Log(x[i] * (1 - x[i]));
        }

        return logPrior;
    }
}

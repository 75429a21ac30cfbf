using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Sampling.Chains;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>
/// Partial non-centring (Papaspiliopoulos, Roberts and Sköld 2007). Suppose that the data say of a pooled effect what
/// one normal measurement y of precision κ would. Given its location m and scale s, its deviation e is then normal:
/// <code>
/// e = r s (κ y - κ m) + √r u,   where r = 1 / (1 + κ s²) is the prior's share, and u is standard normal.
/// </code>
/// Paths move u. With κ = 0 that is the non-centred form, and with a large κ the centred one. All are valid.
/// </summary>
/// <param name="values">For each pooled coordinate, κ and then κ y.</param>
internal sealed class Centring(double[] values)
{
    /// <summary>
    /// The gain in log-likelihood, in all and for each draw, that is needed to leave the non-centred form. A κ that is
    /// only luck makes a funnel at large scales: with a gain of 4, Neal's funnel took ten times the gradients.
    /// </summary>
    private const double MinGain = 8,
        MinGainPerDraw = 0.03;

    /// <summary>The range of κ s² that is searched, in logarithms, and how closely.</summary>
    private const double MinLogRatio = -8,
        MaxLogRatio = 20,
        Closeness = 0.1;

    public double[] Values => values;

    public static Centring NonCentred(int pooled) => new(new double[2 * pooled]);

    /// <summary>Fits each κ and y to draws, by maximum likelihood.</summary>
    public static Centring Fit(IReadOnlyList<Trail> chains, WorkerPool workers, IReadOnlyList<Workspace> workspaces)
    {
        var pooled = ((IGradientTarget)workspaces[0].Target).Pooled.Count;
        var each = chains[0].Count;
        var draws = Array.ConvertAll(new int[pooled], _ => new Deviation[chains.Count * each]);
        workers.For(pooled == 0 ? 0 : chains.Count, (worker, chain) =>
        {
            var described = new Deviation[pooled];
            for (var n = 0; n < each; n++)
            {
                IGradientTarget.EvaluatorOf(workspaces[worker]).Describe(chains[chain][n].Point, described);
                for (var k = 0; k < pooled; k++)
                {
                    draws[k][(chain * each) + n] = described[k];
                }
            }
        });

        var values = new double[2 * pooled];
        workers.ForEachItem(pooled, k => (values[2 * k], values[(2 * k) + 1]) = FitOne(draws[k]));
        return new(values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToPosition(
        ReadOnlySpan<double> point,
        IReadOnlyList<int> pooled,
        IGradientEvaluator evaluator,
        Span<double> position
    )
    {
        point.CopyTo(position);
        Span<Deviation> deviations = stackalloc Deviation[pooled.Count];
        evaluator.Describe(point, deviations);
        for (var k = 0; k < deviations.Length; k++)
        {
            var (precision, pull) = (values[2 * k], values[(2 * k) + 1]);
            var (e, m, s) = deviations[k];
            var share = 1 / (1 + (precision * s * s));
            position[pooled[k]] = (e - (share * s * (pull - (precision * m)))) / Math.Sqrt(share);
        }
    }

    /// <summary>A golden-section search for κ. The best y for each κ has a closed form.</summary>
    private static (double Precision, double Pull) FitOne(Deviation[] draws)
    {
        var golden = (Math.Sqrt(5) - 1) / 2;
        var origin = -2 * draws.Average(draw => Math.Log(Math.Abs(draw.Scale)));
        var (low, high) = (origin + MinLogRatio, origin + MaxLogRatio);
        var inner = low + (golden * (high - low));
        var best = Profile(draws, Math.Exp(inner));
        while (high - low > Closeness)
        {
            var other = low + high - inner;
            var tried = Profile(draws, Math.Exp(other));
            if (tried.LogLikelihood > best.LogLikelihood)
            {
                (inner, other, best) = (other, inner, tried);
            }

            (low, high) = other < inner ? (other, high) : (low, other);
        }

        var nonCentred = -0.5 * draws.Sum(draw => draw.Value * draw.Value);
        return best.LogLikelihood > nonCentred + Math.Max(MinGain, MinGainPerDraw * draws.Length)
            ? (Math.Exp(inner), best.Pull)
            : (0, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double LogLikelihood, double Pull) Profile(Deviation[] draws, double precision)
    {
        var (cross, weight) = (0.0, 0.0);
        foreach (var (e, m, s) in draws)
        {
            var share = 1 / (1 + (precision * s * s));
            cross += s * (e + (share * s * precision * m));
            weight += share * s * s;
        }

        var (pull, sum) = (cross / weight, 0.0);
        foreach (var (e, m, s) in draws)
        {
            var inverse = 1 + (precision * s * s);
            var residual = e - (s * (pull - (precision * m)) / inverse);
            sum += Math.Log(inverse) - (residual * residual * inverse);
        }

        return (0.5 * sum, pull);
    }
}

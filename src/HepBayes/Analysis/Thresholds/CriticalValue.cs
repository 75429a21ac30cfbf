using HepBayes.Reproduction.Structure;
using HepBayes.Symbolic;
using MathNet.Numerics.RootFinding;

namespace HepBayes.Analysis.Thresholds;

/// <summary>The value of one parameter at which R0 is 1, with the others held.</summary>
internal static class CriticalValue
{
    /// <summary>These reach a factor of about a million either way.</summary>
    private const int Steps = 22;

    /// <summary>These reach a factor of 11. A periodic R0 costs more as rates rise.</summary>
    private const int PeriodicSteps = 9;

    /// <summary>
    /// How closely the edge of R0's domain is approached: to rounding, or in a few steps where rates blow up.
    /// </summary>
    private const int Halvings = 48;
    private const int PeriodicHalvings = 2;

    /// <summary>Looks outwards from the present value in widening ratios, and down to 0.</summary>
    /// <returns>
    /// NaN if R0 does not cross 1 there, or does so only where a flow would run backwards, as for a share above 1.
    /// </returns>
    public static double Find(R0Analysis analysis, double[] values, int position)
    {
        double Gap(double x) => analysis.R0(analysis.Values.With(values, (position, x))) - 1;
        var (here, side) = (values[position], Math.Sign(analysis.R0(values) - 1));
        double[] reached = [here, here];
        var (steps, halvings) = analysis.Calculator.Periodic is null
            ? (Steps, Halvings)
            : (PeriodicSteps, PeriodicHalvings);
        for (var step = 1; step <= steps && side != 0; step++)
        {
            var ratio = Math.Exp(0.03 * step * step);
            double[] next =
                here == 0 ? [1e-7 * ratio * ratio, double.NaN] : [here * ratio, step == steps ? 0 : here / ratio];
            for (var way = 0; way < 2; way++)
            {
                var gap = double.IsNaN(reached[way] + next[way]) ? double.NaN : Gap(next[way]);
                if (
                    !(gap * side > 0)
                    && Crossing(Gap, reached[way], next[way], side, halvings) is { } root
                    && IsPossible(analysis, values, position, root)
                )
                {
                    // A crossing at zero itself is found as the rounding of R0 - 1.
                    return Math.Abs(root) < 1e-12 * Math.Abs(here) ? 0 : root;
                }

                reached[way] = gap * side > 0 ? next[way] : double.NaN;
            }
        }

        return side == 0 ? here : double.NaN;
    }

    /// <summary>
    /// Bisection closes in on a crossing just before R0 stops being defined, and Brent's method on any other.
    /// </summary>
    private static double? Crossing(Func<double, double> gap, double inside, double outside, int side, int halvings)
    {
        for (var halving = 0; halving < halvings && !double.IsNaN(inside + outside); halving++)
        {
            if (!double.IsNaN(gap(outside)))
            {
                var (low, high) = (Math.Min(inside, outside), Math.Max(inside, outside));
                Brent.TryFindRoot(share => gap(double.Lerp(low, high, share)), 0, 1, 1e-10, 60, out var share);
                var root = double.Lerp(low, high, share);
                return Math.Abs(gap(root)) < 1e-6 ? root : null;
            }

            var middle = (inside + outside) / 2;
            (inside, outside) = gap(middle) * side > 0 ? (middle, outside) : (inside, middle);
        }

        return null;
    }

    private static bool IsPossible(R0Analysis analysis, double[] values, int position, double root)
    {
        var (model, linear) = (analysis.Plan.Model, analysis.Plan.Linear);
        var transfers = linear.V[linear.Size..].Select(entry => -entry.Value);
        var rates = Symbols.Prepare(model.Flows.Select(flow => flow.Rate)).Concat(transfers).Undelayed();
        double[] RatesAt(double[] all)
        {
            var given = analysis.Plan.Given(all);
            given[Symbols.Season] = model.Start;
            given[Symbols.Growth] = 0;
            return rates.Evaluate(symbol => symbol.Op == Op.State ? 0.01 : given[symbol]);
        }

        return RatesAt(values)
            .Zip(RatesAt(analysis.Values.With(values, (position, root))))
            .All(rate => rate.First < 0 || rate.Second >= 0);
    }
}

using HepBayes.Sampling;

namespace HepBayes.Inference;

/// <summary>
/// Any log density, as the sampler sees it. Tempering needs somewhere to start, so the density is split into a wide
/// reference distribution, which plays the prior, and the rest.
/// </summary>
internal sealed class DensityTarget(
    Func<ReadOnlySpan<double>, double> logDensity,
    (string Name, double Lower, double Upper)[] variables
) : ITarget
{
    public int Dimension => variables.Length;

    public IReadOnlyList<string> QuantityNames { get; } = [.. variables.Select(variable => variable.Name)];

    /// <summary>Every coordinate's reference is logistic, or Cauchy where the variable has no bound.</summary>
    public void DrawFromPrior(Random random, Span<double> point)
    {
        for (var i = 0; i < point.Length; i++)
        {
            var u = Math.Clamp(random.NextDouble(), 1e-15, 1 - 1e-15);
            point[i] = Scale(i) * (Bounds(i) == 0 ? Math.Tan(Math.PI * (u - 0.5)) : Math.Log(u / (1 - u)));
        }
    }

    public ITargetEvaluator CreateEvaluator() => new Evaluator(this);

    private static double LogLogistic(double z) => -Math.Abs(z) - (2 * Math.Log(1 + Math.Exp(-Math.Abs(z))));

    private int Bounds(int i) =>
        (double.IsFinite(variables[i].Lower) ? 1 : 0) + (double.IsFinite(variables[i].Upper) ? 1 : 0);

    /// <summary>
    /// Flat on an interval; over several decades on a half-line; and of the order of ten on the whole line.
    /// </summary>
    private double Scale(int i) =>
        Bounds(i) switch
        {
            2 => 1,
            1 => 2,
            _ => 10,
        };

    private double Value(int i, double z) =>
        (variables[i], Bounds(i)) switch
        {
            (var (_, lower, upper), 2) => z < 0
                ? lower + ((upper - lower) / (1 + Math.Exp(-z)))
                : upper - ((upper - lower) / (1 + Math.Exp(z))),
            (var (_, lower, upper), 1) => double.IsFinite(lower) ? lower + Math.Exp(z) : upper - Math.Exp(z),
            _ => z,
        };

    private (double Reference, double Remainder) Split(ReadOnlySpan<double> point, Span<double> values)
    {
        double reference = 0,
            jacobian = 0;
        for (var i = 0; i < point.Length; i++)
        {
            var (z, scaled) = (point[i], point[i] / Scale(i));
            values[i] = Value(i, z);
            if (!(values[i] > variables[i].Lower && values[i] < variables[i].Upper))
            {
                return (double.NegativeInfinity, double.NegativeInfinity);
            }

            reference += Bounds(i) == 0 ? -Math.Log(Math.PI * (1 + (scaled * scaled))) : LogLogistic(scaled);
            reference -= Math.Log(Scale(i));
            jacobian += Bounds(i) switch
            {
                2 => LogLogistic(z),
                1 => z,
                _ => 0,
            };
        }

        var remainder = logDensity(values) + jacobian - reference;
        return (reference, remainder < double.PositiveInfinity ? remainder : double.NegativeInfinity);
    }

    private sealed class Evaluator(DensityTarget target) : ITargetEvaluator
    {
        private readonly double[] scratch = new double[target.Dimension];

        public void Evaluate(ReadOnlySpan<double> points, Span<double> logPrior, Span<double> logLikelihood)
        {
            for (var k = 0; k < points.Length / scratch.Length; k++)
            {
                (logPrior[k], logLikelihood[k]) = target.Split(
                    points.Slice(k * scratch.Length, scratch.Length),
                    scratch
                );
            }
        }

        public void Quantities(ReadOnlySpan<double> points, Span<double> values)
        {
            for (var i = 0; i < points.Length; i++)
            {
                values[i] = target.Value(i % scratch.Length, points[i]);
            }
        }
    }
}

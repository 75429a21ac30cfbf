using HepBayes.Solving;

namespace HepBayes.Reproduction.Equilibria;

/// <summary>The rates of a <see cref="SteadySystem"/> and their slopes at the latest point, on one thread.</summary>
internal sealed class SteadyRates(SteadySystem system)
{
    private readonly SteadyFunction.Caller function = system.RatesAndSlopes.CreateCaller();
    private readonly double[] values = new double[system.RatesAndSlopes.OutputCount];
    private readonly double[] product = new double[system.States.Length];
    private readonly double[] sizes = new double[system.States.Length];
    private readonly int n = system.States.Length;

    public ShiftedJacobian Slopes { get; } = new(system.Jacobian);

    public ReadOnlySpan<double> Rates => values.AsSpan(0, n);

    public ReadOnlySpan<double> ByGrowth => values.AsSpan(n, n);

    /// <summary>Each rate with its terms added up regardless of sign.</summary>
    public ReadOnlySpan<double> Turnovers => values.AsSpan(2 * n, n);

    public void Evaluate(ReadOnlySpan<double> arguments)
    {
        function.Call(arguments, values);
        values.AsSpan(3 * n).CopyTo(Slopes.Values);
    }

    /// <summary>
    /// Euler's theorem: the rates are homogeneous of degree one if they equal their Jacobian times the state.
    /// </summary>
    public bool ScalesWithPopulation(ReadOnlySpan<double> state)
    {
        Slopes.Multiply(state, product);
        Slopes.Multiply(state, sizes, inSizes: true);
        for (var i = 0; i < n; i++)
        {
            if (!(Math.Abs(product[i] - Rates[i]) <= 1e-12 * (sizes[i] + Turnovers[i])))
            {
                return false;
            }
        }

        return system.SizeOf(state) > 0;
    }
}

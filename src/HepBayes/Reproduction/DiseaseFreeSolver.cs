using HepBayes.Solving;
using HepBayes.Solving.Lanes;

namespace HepBayes.Reproduction;

/// <summary>
/// Finds where a disease-free population settles, on one thread. It takes implicit Euler steps of growing length, which keep every
/// conserved total and end as Newton's method. Equations that scale with the population are followed in proportions.
/// </summary>
internal sealed class DiseaseFreeSolver
{
    private const int MostSteps = 300;

    private readonly DiseaseFreeSystem system;
    private readonly CompiledFunction.Caller start;
    private readonly SparseFunction.Caller function;
    private readonly double[] arguments, values, matrix, move;
    private readonly int[] pivots;
    private readonly int n;

    public DiseaseFreeSolver(DiseaseFreeSystem system)
    {
        (this.system, n, start, function) = (system, system.States.Length, system.Start.CreateCaller(), system.RatesAndSlopes.CreateCaller());
        (arguments, values, matrix, move, pivots) = (new double[system.ArgumentCount + n], new double[n + (n * n)], new double[n * n], new double[n], new int[n]);
    }

    /// <summary>The inputs, the time, and then the disease-free state that <see cref="Solve"/> found.</summary>
    public ReadOnlySpan<double> Arguments => arguments;

    /// <summary>The population's exponential growth rate: 0 at a true equilibrium.</summary>
    public double Growth { get; private set; }

    private Span<double> Y => arguments.AsSpan(system.ArgumentCount);

    private Span<double> Slopes => values.AsSpan(n);

    public bool Solve(ReadOnlySpan<double> inputs, double time)
    {
        inputs.CopyTo(arguments);
        (arguments[inputs.Length], Growth) = (time, 0);
        start.Call(arguments, Y);
        function.Call(arguments, values);
        var inProportions = ScalesWithPopulation();
        return n == 0 || (system.IsLinear && !inProportions && SolveLinear()) || Relax(inProportions);
    }

    private static double Sum(ReadOnlySpan<double> terms)
    {
        double sum = 0;
        foreach (var term in terms)
        {
            sum += term;
        }

        return sum;
    }

    /// <summary>Euler's theorem: the rates are homogeneous of degree one if they equal their Jacobian times the state.</summary>
    private bool ScalesWithPopulation()
    {
        for (var i = 0; i < n; i++)
        {
            double product = 0, size = 0;
            for (var j = 0; j < n; j++)
            {
                product += Slopes[(i * n) + j] * Y[j];
                size += Math.Abs(Slopes[(i * n) + j] * Y[j]);
            }

            if (!(Math.Abs(product - values[i]) <= 1e-12 * size))
            {
                return false;
            }
        }

        return Sum(Y) > 0;
    }

    private bool SolveLinear()
    {
        for (var i = 0; i < matrix.Length; i++)
        {
            matrix[i] = -Slopes[i];
        }

        var scale = Fastest();
        values.AsSpan(0, n).CopyTo(move);
        if (SmallMatrix.Factor(matrix, pivots, n) <= 0)
        {
            return false;
        }

        SmallMatrix.Solve(matrix, pivots, move);
        for (var i = 0; i < n; i++)
        {
            if (!(Math.Abs(matrix[(i * n) + i]) > 1e-10 * scale && Y[i] + move[i] >= -1e-12 * Y[i]))
            {
                return false;
            }
        }

        for (var i = 0; i < n; i++)
        {
            Y[i] = Math.Max(0, Y[i] + move[i]);
        }

        return true;
    }

    private bool Relax(bool inProportions)
    {
        var (length, longest) = (0.25, 1e9);
        for (var step = 0; step < MostSteps; step++)
        {
            var (total, fastest) = (Sum(Y), Fastest());
            Growth = inProportions ? Sum(values.AsSpan(0, n)) / total : 0;
            double residual = 0;
            for (var i = 0; i < n; i++)
            {
                move[i] = values[i] - (Growth * Y[i]);
                residual += Math.Abs(move[i]);
            }

            if (!double.IsFinite(residual) || residual <= 4e-15 * fastest * total || (total < 1e-100 && step > 0))
            {
                Growth = Math.Abs(Growth) < 1e-13 * fastest ? 0 : Growth;
                return double.IsFinite(residual);
            }

            if (fastest == 0)
            {
                return false;
            }

            if (TryStep(fastest / length, inProportions ? total : 0))
            {
                function.Call(arguments, values);
                length = Math.Min(longest, length * (system.IsLinear ? 8 : 3));
            }
            else
            {
                length /= 4;
            }
        }

        return false;
    }

    /// <summary>One implicit Euler step from the residual in <see cref="move"/>, unless it would take a state below zero.</summary>
    private bool TryStep(double inverseLength, double fixedTotal)
    {
        for (var j = 0; j < n; j++)
        {
            double column = 0;
            for (var i = 0; i < n; i++)
            {
                column += Slopes[(i * n) + j];
            }

            for (var i = 0; i < n; i++)
            {
                var renormalising = fixedTotal > 0 ? Y[i] * (column - Growth) / fixedTotal : 0;
                matrix[(i * n) + j] = (i == j ? inverseLength + Growth : 0) - Slopes[(i * n) + j] + renormalising;
            }
        }

        if (SmallMatrix.Factor(matrix, pivots, n) <= 0)
        {
            return false;
        }

        SmallMatrix.Solve(matrix, pivots, move);
        var slack = -1e-14 * Sum(Y);
        for (var i = 0; i < n; i++)
        {
            if (!(Y[i] + move[i] >= slack))
            {
                return false;
            }
        }

        for (var i = 0; i < n; i++)
        {
            Y[i] = Math.Max(0, Y[i] + move[i]);
        }

        return true;
    }

    private double Fastest()
    {
        double fastest = 0;
        foreach (var slope in Slopes)
        {
            fastest = Math.Max(fastest, Math.Abs(slope));
        }

        return fastest;
    }
}

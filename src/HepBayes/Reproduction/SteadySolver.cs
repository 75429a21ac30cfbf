using HepBayes.Solving;
using HepBayes.Solving.Lanes;

namespace HepBayes.Reproduction;

/// <summary>
/// Finds a steady state, on one thread. It takes implicit Euler steps of growing length, which keep every
/// conserved total and end as Newton's method. Equations that scale with the population are followed in proportions.
/// For an endemic state the equations are divided by the number infected, which removes the disease-free root.
/// </summary>
internal sealed class SteadySolver
{
    private const int MostSteps = 400;
    private const double LeastPrevalence = 1e-13;

    private readonly SteadySystem system;
    private readonly CompiledFunction.Caller start;
    private readonly SparseFunction.Caller function;
    private readonly double[] arguments,
        values,
        matrix,
        move;
    private readonly int[] pivots;
    private readonly int n;

    public SteadySolver(SteadySystem system)
    {
        (this.system, n, start, function) = (
            system,
            system.States.Length,
            system.Start.CreateCaller(),
            system.RatesAndSlopes.CreateCaller()
        );
        (arguments, values, matrix, move, pivots) = (
            new double[system.ArgumentCount + n],
            new double[n + (n * n)],
            new double[n * n],
            new double[n],
            new int[n]
        );
    }

    /// <summary>The inputs, the time, and then the steady state that <see cref="Solve"/> found.</summary>
    public ReadOnlySpan<double> Arguments => arguments;

    /// <summary>The population's exponential growth rate: 0 at a true equilibrium.</summary>
    public double Growth { get; private set; }

    public ReadOnlySpan<double> State => Y;

    /// <summary>Whether the equations scale with the population, so that only its proportions matter.</summary>
    public bool InProportions { get; private set; }

    private Span<double> Y => arguments.AsSpan(system.ArgumentCount);

    private Span<double> Slopes => values.AsSpan(n);

    /// <param name="prevalence">The share of the population to start as infected, in place of the system's own start.</param>
    public bool Solve(ReadOnlySpan<double> inputs, double time, double prevalence = 0)
    {
        inputs.CopyTo(arguments);
        (arguments[inputs.Length], Growth) = (time, 0);
        start.Call(arguments, Y);
        if (prevalence > 0)
        {
            Seed(prevalence);
        }

        function.Call(arguments, values);
        InProportions = ScalesWithPopulation();
        return n == 0 || (system.IsLinear && !InProportions && system.Infected.Length == 0 && SolveLinear()) || Relax(InProportions);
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

    /// <summary>Infects a share of the population and puts a little of it in every state, keeping its total.</summary>
    private void Seed(double prevalence)
    {
        var (infected, total) = (TotalInfected(), Sum(Y));
        var wanted = prevalence * total;
        for (var i = 0; i < n; i++)
        {
            Y[i] = system.Infected.Contains(i)
                ? wanted / system.Infected.Length
                : double.Lerp(Y[i] / (total - infected), 1.0 / (n - system.Infected.Length), 0.1) * (total - wanted);
        }
    }

    private double TotalInfected()
    {
        double sum = 0;
        foreach (var i in system.Infected)
        {
            sum += Y[i];
        }

        return sum;
    }

    /// <summary>Euler's theorem: the rates are homogeneous of degree one if they equal their Jacobian times the state.</summary>
    private bool ScalesWithPopulation()
    {
        for (var i = 0; i < n; i++)
        {
            double product = 0,
                size = 0;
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
        // A disease-free population is followed from where it is. Following an epidemic would only go round its cycles.
        var (length, longest) = (system.Infected.Length > 0 ? 1e3 : 0.25, 1e10);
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

            if (system.Infected.Length > 0 && !(TotalInfected() > LeastPrevalence * total))
            {
                return false;
            }

            if (
                !double.IsFinite(residual)
                || (residual <= 4e-15 * fastest * total && InfectedHaveSettled(fastest))
                || (total < 1e-100 && step > 0)
            )
            {
                Growth = Math.Abs(Growth) < 1e-13 * fastest ? 0 : Growth;
                return double.IsFinite(residual);
            }

            if (fastest == 0)
            {
                return false;
            }

            var wasWhole = TryStep(fastest / length, inProportions ? total : 0);
            length = Math.Min(
                longest,
                length
                    * (
                        wasWhole && system.IsLinear ? 8
                        : wasWhole || system.Infected.Length > 0 ? 3
                        : 0.5
                    )
            );
            function.Call(arguments, values);
        }

        return false;
    }

    /// <summary>A dying epidemic has a small residual too, but not beside the number infected.</summary>
    private bool InfectedHaveSettled(double fastest)
    {
        var allowed = 1e-12 * fastest * TotalInfected();
        foreach (var i in system.Infected)
        {
            allowed -= Math.Abs(move[i]);
        }

        return allowed >= 0;
    }

    /// <summary>One implicit Euler step from the residual in <see cref="move"/>. False if it was too long to take whole.</summary>
    private bool TryStep(double inverseLength, double fixedTotal)
    {
        var infected = TotalInfected();
        for (var j = 0; j < n; j++)
        {
            double column = 0;
            for (var i = 0; i < n; i++)
            {
                column += Slopes[(i * n) + j];
            }

            var deflating = system.Infected.Contains(j) ? 1 / infected : 0;
            for (var i = 0; i < n; i++)
            {
                var renormalising = fixedTotal > 0 ? Y[i] * (column - Growth) / fixedTotal : 0;
                matrix[(i * n) + j] = (i == j ? inverseLength + Growth : 0) - Slopes[(i * n) + j] + renormalising + (deflating * move[i]);
            }
        }

        if (SmallMatrix.Factor(matrix, pivots, n) is var sign && (sign == 0 || (sign < 0 && infected == 0)))
        {
            return false;
        }

        SmallMatrix.Solve(matrix, pivots, move);
        var (slack, share) = (1e-14 * Sum(Y), 1.0);
        for (var i = 0; i < n; i++)
        {
            share = Y[i] + move[i] < -slack ? Math.Min(share, 0.9 * Y[i] / -move[i]) : share;
        }

        for (var i = 0; i < n; i++)
        {
            Y[i] = Math.Max(0, Y[i] + (share * move[i]));
        }

        return share == 1;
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

using System.Runtime.CompilerServices;
using HepBayes.Numerics;

namespace HepBayes.Inference.LeastSquares;

/// <summary>A point in coordinates, with its sum of squares.</summary>
internal sealed record FitPoint(double[] X, double Rss);

/// <summary>
/// A descent ends when no step promises to remove the share <paramref name="Gain"/> of the sum of squares.
/// </summary>
/// <param name="IsPrecise">Whether to use central differences.</param>
internal sealed record Stopping(double Gain, int Iterations, bool IsPrecise = false);

/// <summary>
/// One more residual, which draws a measure of the point towards a target. Profiles are made with it.
/// </summary>
internal sealed record Pull(Func<double[], double> Measure, double Target, double Weight);

/// <summary>
/// One Levenberg-Marquardt descent within the bounds and requirements. It solves no equations itself: it asks for
/// points and is told their fitted values, so that the points of many descents can share lanes. A step that disappoints
/// is bent by the curvature that it revealed, as in Transtrum and Sethna's geodesic acceleration, which lets it follow
/// a curved valley.
/// </summary>
internal sealed class LevenbergMarquardt
{
    private const double LongestStep = 2,
        LeastDamping = 1e-13,
        Difference = 1e-5,
        GoodRatio = 0.6;
    private const int MaxBends = 3;

    private readonly LeastSquaresProblem problem;
    private readonly double[] observed;
    private readonly Stopping stopping;
    private readonly Pull? pull;
    private readonly int n,
        m;
    private readonly double[] jacobian,
        hessian,
        gradient,
        step,
        offsets,
        linear,
        bent;
    private Iterate here,
        trial,
        best;
    private Phase phase;
    private double damping = double.NaN,
        leastDamping,
        promised;
    private int iterations,
        refusals,
        bends;

    public LevenbergMarquardt(
        LeastSquaresProblem problem,
        double[] observed,
        double[] start,
        Stopping stopping,
        Pull? pull = null
    )
    {
        (this.problem, this.observed, this.stopping, this.pull) = (problem, observed, stopping, pull);
        (n, m) = (start.Length, observed.Length + 1);
        (jacobian, hessian, gradient, step) = (new double[n * m], new double[n * n], new double[n], new double[n]);
        (offsets, linear, bent) = (new double[2 * n], new double[problem.Constraints.Count * (n + 1)], new double[m]);
        (here, trial, best) = (new(n, m), new(n, m), new(n, m));
        start.CopyTo(trial.X, 0);
    }

    private enum Phase
    {
        Start,
        Slopes,
        Trial,
        Done,
    }

    public bool IsDone => phase == Phase.Done;

    /// <summary>Whether it ended at its limit of iterations while it was still gaining.</summary>
    public bool RanOut { get; private set; }

    /// <summary>The sum of squares leaves out the pull, and is infinite if the start could not be solved.</summary>
    public FitPoint Result => new(here.X, here.Rss);

    /// <summary>How many points the next request holds.</summary>
    public int Wanted =>
        phase != Phase.Slopes ? 1
        : stopping.IsPrecise ? 2 * n
        : n;

    /// <summary>Writes the values of the points to be solved next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Request(Span<double> values)
    {
        var (x, coordinates) = (phase == Phase.Slopes ? here.X : trial.X, problem.Coordinates);
        for (var j = 0; j < n; j++)
        {
            values[j] = coordinates[j].Value(x[j]);
        }

        for (var k = Wanted - 1; k >= 0 && phase == Phase.Slopes; k--)
        {
            values[..n].CopyTo(values[(k * n)..]);
            values[(k * n) + (k % n)] = coordinates[k % n].Value(x[k % n] + offsets[k]);
        }
    }

    /// <summary>Takes the fitted values of the requested points, and decides what to ask for next.</summary>
    public void Receive(ReadOnlySpan<double> fitted, Constraints.Checker checker, BoundedStep stepper)
    {
        if (phase == Phase.Slopes)
        {
            Differentiate(fitted);
            Curvature();
            Propose(checker, stepper);
            return;
        }

        Evaluate(fitted, trial);
        if (phase == Phase.Start)
        {
            (here, trial) = (trial, here);
            BeginIteration(checker);
        }
        else
        {
            Judge(checker, stepper);
        }
    }

    private void Evaluate(ReadOnlySpan<double> fitted, Iterate place)
    {
        place.Rss = problem.Residuals(fitted, observed, place.Residuals);
        var extra = place.Residuals[^1] = pull is null ? 0 : pull.Weight * (pull.Measure(place.X) - pull.Target);
        place.Cost = double.IsNaN(extra) ? double.PositiveInfinity : place.Rss + (extra * extra);
    }

    /// <summary>Chooses differences that stay within the bounds and, where they can, the requirements.</summary>
    private void BeginIteration(Constraints.Checker checker)
    {
        RanOut = iterations++ == stopping.Iterations;
        (phase, refusals) = (RanOut || here.Cost is 0 or double.PositiveInfinity ? Phase.Done : Phase.Slopes, 0);
        checker.Allows(here.X);
        checker.Linearised.CopyTo(linear);
        for (var j = 0; j < n; j++)
        {
            var (up, down) = (HasRoom(j, Difference), HasRoom(j, -Difference));
            offsets[j] =
                up || (!down && here.X[j] + Difference <= problem.Coordinates[j].Upper) ? Difference : -Difference;
            offsets[n + j] = stopping.IsPrecise && up && down ? -Difference : 0;
        }
    }

    private bool HasRoom(int j, double offset)
    {
        var (x, margins) = (here.X[j] + offset, problem.Constraints.Count);
        var room = x >= problem.Coordinates[j].Lower && x <= problem.Coordinates[j].Upper;
        for (var i = 0; i < margins; i++)
        {
            room &= linear[i] + (offset * linear[margins + (i * n) + j]) >= 0;
        }

        return room;
    }

    /// <summary>A coordinate whose neighbour cannot be solved gets no slope, and rests for this iteration.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate(ReadOnlySpan<double> fitted)
    {
        for (var j = 0; j < n; j++)
        {
            var (ahead, behind) = (
                Neighbour(j, fitted, trial),
                stopping.IsPrecise ? Neighbour(n + j, fitted, best) : here
            );
            var (solved, inverse) = (double.IsFinite(ahead.Cost + behind.Cost), 1 / (offsets[j] - offsets[n + j]));
            for (var i = 0; i < m; i++)
            {
                jacobian[(j * m) + i] = solved ? (ahead.Residuals[i] - behind.Residuals[i]) * inverse : 0;
            }
        }
    }

    private Iterate Neighbour(int k, ReadOnlySpan<double> fitted, Iterate place)
    {
        here.X.CopyTo(place.X, 0);
        place.X[k % n] += offsets[k];
        Evaluate(fitted[(k * observed.Length)..], place);
        return place;
    }

    private void Curvature()
    {
        var largest = 1e-30 * here.Cost;
        for (var a = 0; a < n; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                hessian[(a * n) + b] = hessian[(b * n) + a] = Dense.Dot(
                    jacobian.AsSpan(a * m, m),
                    jacobian.AsSpan(b * m)
                );
            }

            largest = Math.Max(largest, hessian[(a * n) + a]);
        }

        leastDamping = LeastDamping * largest;
        damping = double.IsNaN(damping) ? Math.Min(1e-3 * largest, here.Cost) : damping;
    }

    /// <summary>Finds an allowed step that promises enough, or ends the descent.</summary>
    private void Propose(Constraints.Checker checker, BoundedStep stepper)
    {
        (phase, bends, best.Cost) = (Phase.Trial, 0, double.PositiveInfinity);
        while (true)
        {
            damping = Math.Max(damping, leastDamping);
            Step(here.Residuals, stepper);
            promised = -2 * Dense.Dot(gradient, step);
            for (var j = 0; j < n; j++)
            {
                promised -= step[j] * Dense.Dot(hessian.AsSpan(j * n, n), step);
            }

            if (promised > stopping.Gain * here.Cost)
            {
                if (checker.Restore(trial.X))
                {
                    return;
                }

                Refuse();
            }
            else if (refusals == 0 && damping > leastDamping)
            {
                damping /= 10;
            }
            else
            {
                phase = Phase.Done;
                return;
            }
        }
    }

    private void Step(double[] residuals, BoundedStep stepper)
    {
        var coordinates = problem.Coordinates;
        for (var j = 0; j < n; j++)
        {
            gradient[j] = Dense.Dot(jacobian.AsSpan(j * m, m), residuals);
            stepper.Lower[j] = Math.Max(-LongestStep, coordinates[j].Lower - here.X[j]);
            stepper.Upper[j] = Math.Min(LongestStep, coordinates[j].Upper - here.X[j]);
        }

        stepper.Solve(hessian, damping, gradient, linear, step);
        for (var j = 0; j < n; j++)
        {
            var (x, lower, upper) = (here.X[j] + step[j], coordinates[j].Lower, coordinates[j].Upper);
            trial.X[j] =
                x < lower + 1e-12 ? lower
                : x > upper - 1e-12 ? upper
                : x;
        }
    }

    private void Judge(Constraints.Checker checker, BoundedStep stepper)
    {
        var improved = trial.Cost < best.Cost;
        (best, trial) = improved ? (trial, best) : (best, trial);
        var ratio = (here.Cost - best.Cost) / promised;
        if (improved && ratio < GoodRatio && n > 1 && bends++ < MaxBends && Bend(checker, stepper))
        {
            return;
        }

        if (ratio > 1e-3)
        {
            damping *=
                ratio >= GoodRatio ? (bends < 2 ? 0.2 : 0.6)
                : ratio > 0.25 ? 1
                : 2;
            (here, best) = (best, here);
            BeginIteration(checker);
        }
        else
        {
            Refuse();
            Propose(checker, stepper);
        }
    }

    /// <summary>Steps again from residuals that include what the linear model missed at the latest trial.</summary>
    private bool Bend(Constraints.Checker checker, BoundedStep stepper)
    {
        for (var i = 0; i < m; i++)
        {
            bent[i] = best.Residuals[i];
            for (var j = 0; j < n; j++)
            {
                bent[i] -= jacobian[(j * m) + i] * step[j];
            }
        }

        Step(bent, stepper);
        return checker.Restore(trial.X);
    }

    /// <summary>The damping is raised at once to where it shortens the step, however small it had become.</summary>
    private void Refuse() =>
        damping = Math.Max(damping * Math.Pow(2, 1 + ++refusals), 0.1 * promised / Dense.Dot(step, step));

    private sealed class Iterate(int n, int m)
    {
        public double[] X { get; } = new double[n];

        public double[] Residuals { get; } = new double[m];

        public double Rss { get; set; }

        /// <summary>The sum of squares with the pull.</summary>
        public double Cost { get; set; }
    }
}

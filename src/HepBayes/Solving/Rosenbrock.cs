using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// The stiff method: RODAS, an L-stable Rosenbrock 4(3) pair (Hairer and Wanner, Solving Ordinary Differential Equations II, VI.4),
/// with the exact Jacobian. It takes over one lane at a time, since each lane pivots differently.
/// </summary>
internal sealed class Rosenbrock
{
    private const double Gamma = 0.25;
    private const int Stages = 6;

    private static readonly double[] StageTimes = [0, 0.386, 0.21, 0.63, 1, 1];
    private static readonly double[] TimeWeights = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];

    private static readonly double[][] A =
    [
        [],
        [1.544],
        [0.9466785280815826, 0.2557011698983284],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1],
    ];

    private static readonly double[][] C =
    [
        [],
        [-5.6688],
        [-2.430093356833875, -0.2063599157091915],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ];

    private static readonly double[][] Dense =
    [
        [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662],
        [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872],
    ];

    private readonly Equations equations;
    private readonly SolverSlots slots;
    private readonly CompiledFunction.Caller rates;
    private readonly SparseFunction.Caller jacobian;
    private readonly double[] arguments,
        y,
        next,
        drift,
        matrix;
    private readonly double[][] k;
    private readonly int[] pivots;
    private readonly int n;
    private readonly bool dependsOnTime;
    private readonly double longestStep;
    private double time,
        step,
        stepsLeft;

    public Rosenbrock(Equations equations, SolverSlots slots, Functions functions)
    {
        (this.equations, this.slots, n) = (equations, slots, equations.Rates.Length);
        (rates, jacobian) = (functions.Rates.CreateCaller(), functions.Jacobian.CreateCaller());
        arguments = new double[equations.States.Length + equations.Lags.Length + 2 + equations.Inputs.Length];
        (y, next, drift, matrix, pivots) = (new double[n], new double[n], new double[n], new double[n * n], new int[n]);
        k = [.. Enumerable.Range(0, Stages).Select(_ => new double[n])];
        (dependsOnTime, longestStep) = (equations.Rates.Any(rate => rate.Has(Uses.Time | Uses.Lag)), equations.LongestStep);
    }

    public static Functions Compile(Equations equations)
    {
        Expr[] arguments = [.. equations.States, .. equations.Lags, Expr.Time, SwitchTimes.Middle, .. equations.Inputs];
        Expr[] variables = [.. equations.States, .. equations.Integrands.Select(_ => Expr.State("an integral"))];

        // A slope such as that of I^0.7 at 0 is infinite. Leaving it out costs accuracy, which the error estimate sees.
        var slopes = equations.Rates.Jacobian(variables).Select(slope => Expr.If(Expr.Abs(slope) < double.PositiveInfinity, slope, 0));
        return new(CompiledFunction.Narrow(arguments, equations.Rates), new(arguments, [.. slopes]));
    }

    /// <summary>Puts a lane back at the start.</summary>
    public void Begin(LaneBuffer buffer, int lane, int stops)
    {
        (time, step, stepsLeft) = (
            0,
            1e-6 * equations.Span,
            (30_000 + (100.0 * stops)) * Math.Max(1, Math.Pow(1e-6 / equations.Tolerance, 0.25))
        );
        for (var i = 0; i < n; i++)
        {
            buffer[slots.Y.First + i, lane] = i < slots.Initial.Count ? buffer[slots.Initial.First + i, lane] : 0;
        }

        for (var i = 0; i < slots.Inputs.Count; i++)
        {
            arguments[^(slots.Inputs.Count - i)] = buffer[slots.Inputs.First + i, lane];
        }
    }

    /// <summary>Steps a lane to a stop, or as far as it can go.</summary>
    public bool Advance(LaneBuffer buffer, int lane, double stop, History history)
    {
        buffer.Read(slots.Y.First, lane, y);
        while (time < stop && stepsLeft-- > 0 && step > 1e-15 * (time + (1e-9 * equations.Span)))
        {
            var target = stop;
            for (var i = 0; i < slots.Switches.Count; i++)
            {
                target = buffer[slots.Switches.First + i, lane] is var at && at > time && at < target ? at : target;
            }

            var size = Math.Min(Math.Min(step, longestStep), Math.Min(target - time, history.ShortestDelay));
            var error = Try(size, buffer[slots.AbsoluteTolerance.First, lane], history);
            var factor = error >= 0 ? Math.Clamp(0.9 / Math.Sqrt(Math.Sqrt(error)), 0.2, 6) : 0.2;
            step = factor == 6 ? Math.Max(step, 6 * size) : factor * size;
            if (error <= 1)
            {
                Record(size, history);
                time = size == target - time ? target : time + size;
                next.CopyTo(y, 0);
            }
        }

        for (var i = 0; i < n; i++)
        {
            buffer[slots.Y.First + i, lane] = y[i];
        }

        buffer[slots.Time.First, lane] = time;
        return time >= stop;
    }

    /// <summary>Leaves the new state in <see cref="next"/> and returns the error over its tolerance, or NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Try(double size, double absoluteTolerance, History history)
    {
        var nudge = 1e-4 * size;
        if (dependsOnTime)
        {
            Evaluate(y, nudge, size, history, drift);
        }

        Evaluate(y, 0, size, history, k[0]);
        jacobian.Call(arguments, matrix);
        for (var i = 0; i < n; i++)
        {
            drift[i] = dependsOnTime ? (drift[i] - k[0][i]) / nudge : 0;
            matrix[(i * n) + i] -= 1 / (Gamma * size);
        }

        if (SmallMatrix.Factor(matrix, pivots, n) == 0)
        {
            return double.NaN;
        }

        for (var stage = 0; stage < Stages; stage++)
        {
            for (var i = 0; i < n; i++)
            {
                next[i] = y[i] + Combined(A[stage], i);
            }

            if (stage > 0)
            {
                Evaluate(next, StageTimes[stage] * size, size, history, k[stage]);
            }

            for (var i = 0; i < n; i++)
            {
                k[stage][i] = -(k[stage][i] + (Combined(C[stage], i) / size) + (size * TimeWeights[stage] * drift[i]));
            }

            SmallMatrix.Solve(matrix, pivots, k[stage]);
        }

        double sum = 0;
        for (var i = 0; i < n; i++)
        {
            next[i] += k[^1][i];
            var ratio = k[^1][i] / (absoluteTolerance + (0.5 * equations.Tolerance * (Math.Abs(y[i]) + Math.Abs(next[i]))));
            sum += ratio * ratio;
        }

        return Math.Sqrt(sum / n);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Combined(double[] weights, int i)
    {
        double sum = 0;
        for (var stage = 0; stage < weights.Length; stage++)
        {
            sum += weights[stage] * k[stage][i];
        }

        return sum;
    }

    private void Evaluate(double[] state, double offset, double size, History history, double[] result)
    {
        var (states, lags) = (equations.States.Length, equations.Lags.Length);
        state.AsSpan(0, states).CopyTo(arguments);
        history.Read(time + offset, arguments.AsSpan(states, lags), inOpenStep: false);
        (arguments[states + lags], arguments[states + lags + 1]) = (
            equations.Start + (time + offset),
            equations.Start + (time + (size / 2))
        );
        rates.Call(arguments, result);
    }

    private void Record(double size, History history)
    {
        if (equations.Lags.Length > 0)
        {
            var coefficients = history.Open(time, size);
            foreach (var i in equations.LaggedStates)
            {
                ((ReadOnlySpan<double>)[y[i], next[i] - y[i], Combined(Dense[0], i), Combined(Dense[1], i), 0]).CopyTo(coefficients);
                coefficients = coefficients[History.Coefficients..];
            }

            history.Keep();
        }
    }

    internal sealed record Functions(CompiledFunction Rates, SparseFunction Jacobian);
}

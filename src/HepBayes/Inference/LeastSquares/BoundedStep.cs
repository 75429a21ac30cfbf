using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Solving;

namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// Minimises d'(H + damping I)d / 2 + g'd within a box and linear margins that d = 0 satisfies, by the primal
/// active-set method (Nocedal and Wright, Numerical Optimization, 16.5). MathNet's optimisers take neither margins nor
/// batches. For one thread.
/// </summary>
internal sealed class BoundedStep(int n, int margins)
{
    private readonly double[] system = new double[(n + margins) * (n + margins)],
        move = new double[n + margins],
        slope = new double[n];
    private readonly int[] pivots = new int[n + margins],
        free = new int[n],
        edges = new int[margins];

    /// <summary>For each coordinate and then each margin, whether the step is held on it.</summary>
    private readonly bool[] held = new bool[n + margins];
    private int freeCount,
        edgeCount;

    public double[] Lower { get; } = new double[n];

    public double[] Upper { get; } = new double[n];

    /// <param name="linear">The margins at d = 0, then each one's slopes.</param>
    /// <param name="step">Receives the minimum, or the best allowed step that was reached.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] hessian, double damping, double[] gradient, double[] linear, double[] step)
    {
        Array.Clear(step);
        Array.Clear(held);
        for (var j = 0; j < n; j++)
        {
            held[j] = gradient[j] > 0 ? Lower[j] >= 0 : Upper[j] <= 0;
        }

        for (var round = 0; round < 4 * (n + margins); round++)
        {
            SlopeAt(step, hessian, damping, gradient);
            if (!SolveOnFace(hessian, damping, linear))
            {
                return;
            }

            if (!Advance(step, linear))
            {
                SlopeAt(step, hessian, damping, gradient);
                if (!Release(step, linear))
                {
                    return;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SlopeAt(double[] step, double[] hessian, double damping, double[] gradient)
    {
        for (var i = 0; i < n; i++)
        {
            var sum = gradient[i] + (damping * step[i]);
            for (var j = 0; j < n; j++)
            {
                sum += hessian[(i * n) + j] * step[j];
            }

            slope[i] = sum;
        }
    }

    /// <summary>
    /// Leaves in <see cref="move"/> the free coordinates' way to the face's minimum, then minus the edges' multipliers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SolveOnFace(double[] hessian, double damping, double[] linear)
    {
        (freeCount, edgeCount) = (0, 0);
        for (var i = 0; i < held.Length; i++)
        {
            if (i < n && !held[i])
            {
                free[freeCount++] = i;
            }
            else if (i >= n && held[i])
            {
                edges[edgeCount++] = i - n;
            }
        }

        var size = freeCount + edgeCount;
        Array.Clear(system, 0, size * size);
        Array.Clear(move);
        for (var a = 0; a < freeCount; a++)
        {
            for (var b = 0; b < freeCount; b++)
            {
                system[(a * size) + b] = hessian[(free[a] * n) + free[b]];
            }

            for (var e = 0; e < edgeCount; e++)
            {
                system[(a * size) + freeCount + e] = system[((freeCount + e) * size) + a] = linear[
                    margins + (edges[e] * n) + free[a]
                ];
            }

            system[(a * size) + a] += damping;
            move[a] = -slope[free[a]];
        }

        if (SmallMatrix.Factor(system, pivots, size) == 0)
        {
            return false;
        }

        SmallMatrix.Solve(system, pivots, move.AsSpan(0, size));
        return true;
    }

    /// <summary>Goes towards the face's minimum, and says whether a bound or an edge was in the way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Advance(double[] step, double[] linear)
    {
        var (share, blocker, bound) = (1.0, -1, 0.0);
        for (var a = 0; a < freeCount; a++)
        {
            var ahead = move[a] > 0 ? Upper[free[a]] : Lower[free[a]];
            if (move[a] != 0 && (ahead - step[free[a]]) / move[a] is var room && room < share)
            {
                (share, blocker, bound) = (Math.Max(0, room), free[a], ahead);
            }
        }

        for (var m = 0; m < margins; m++)
        {
            var (left, rate) = (linear[m], 0.0);
            for (var j = 0; j < n; j++)
            {
                left += linear[margins + (m * n) + j] * step[j];
                rate -= j < freeCount ? linear[margins + (m * n) + free[j]] * move[j] : 0;
            }

            if (!held[n + m] && rate > 0 && left / rate < share)
            {
                (share, blocker) = (Math.Max(0, left / rate), n + m);
            }
        }

        for (var a = 0; a < freeCount; a++)
        {
            step[free[a]] = free[a] == blocker ? bound : step[free[a]] + (share * move[a]);
        }

        if (blocker >= 0)
        {
            held[blocker] = true;
        }

        return blocker >= 0;
    }

    /// <summary>Lets go of the bound or edge that holds the step back most, if there is one.</summary>
    private bool Release(double[] step, double[] linear)
    {
        var (strongest, choice) = (0.0, -1);
        for (var j = 0; j < n; j++)
        {
            var force = slope[j];
            for (var e = 0; e < edgeCount; e++)
            {
                force += move[freeCount + e] * linear[margins + (edges[e] * n) + j];
            }

            var inwards =
                !held[j] ? 0
                : step[j] <= Lower[j] ? -force
                : force;
            (strongest, choice) = inwards > strongest ? (inwards, j) : (strongest, choice);
        }

        for (var e = 0; e < edgeCount; e++)
        {
            (strongest, choice) =
                move[freeCount + e] > strongest ? (move[freeCount + e], n + edges[e]) : (strongest, choice);
        }

        if (choice >= 0)
        {
            held[choice] = false;
        }

        return choice >= 0;
    }
}

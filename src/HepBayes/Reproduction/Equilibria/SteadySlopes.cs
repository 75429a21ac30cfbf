using HepBayes.Numerics;
using HepBayes.Reproduction.Structure;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Equilibria;

/// <summary>
/// How a steady state and its growth rate move with the parameters, on one thread. The linearised equations are
/// followed from the moved start by implicit Euler steps of growing length. Unlike the inverse of the Jacobian, that
/// exists where totals are conserved, and keeps each as the start gave it.
/// </summary>
internal sealed class SteadySlopes
{
    /// <summary>Each step is this many times the last, from the fastest rate's time. It is no round number, so that
    /// no step meets an eigenvalue of an unstable state.</summary>
    private const double Lengthening = 5.3;
    private const int MaxSteps = 20;

    /// <summary>A disturbance has died out when the steps have left this share of it.</summary>
    private const double Settled = 1e-14;

    /// <summary>Below this share a step that gains little has met rounding, which longer steps would magnify.</summary>
    private const double NearlySettled = 1e-8;

    private readonly SteadySystem system;
    private readonly ShiftedJacobian byState;
    private readonly JacobianValues byParameter;
    private readonly JacobianValues ofStart;
    private readonly Expr[] byGrowth;
    private readonly int n;
    private readonly int count;
    private double[] drag = [];
    private double[] growthByState = [];
    private double[] growthByPush = [];
    private double[] solvedDrag = [];
    private double[] solvedGrowth = [];
    private double growth;

    public SteadySlopes(SteadySystem system, Expr[] parameters)
    {
        this.system = system;
        n = system.States.Length;
        count = parameters.Length;
        byState = new(system.Jacobian);
        byParameter = new(SparseJacobian.Of(system.Rates, parameters));
        ofStart = new(SparseJacobian.Of(system.Starts, parameters));
        byGrowth = system.Rates.Jacobian([Symbols.Growth]);
    }

    /// <summary>The slopes, by each parameter, of some weighted sums of the states and the growth rate.</summary>
    /// <param name="sums">For each sum, a weight for each state and a last one for the growth rate.</param>
    /// <returns>Made one at a time, since there may be very many parameters.</returns>
    public IEnumerable<double[]> Of(SteadyState state, IReadOnlyList<double[]> sums)
    {
        Linearise(state);

        // The steps run backwards, so that one pass gives a sum's slopes by all the parameters.
        var onState = sums.Select(sum => Plus(sum[..n], sum[n], growthByState)).ToList();
        var onPush = sums.Select(_ => new double[n]).ToList();
        foreach (var shift in Shifts().AsEnumerable().Reverse())
        {
            Factor(shift);
            foreach (var (weights, pushed) in onState.Zip(onPush))
            {
                byState.SolveTransposed(weights);
                Plus(weights, -Dense.Dot(drag, weights), solvedGrowth);
                Plus(pushed, 1, weights);
                Scale(weights, shift);
            }
        }

        return sums.Select((sum, i) => ByParameters(onState[i], onPush[i], sum[n]));
    }

    /// <summary>Adds in place.</summary>
    private static double[] Plus(double[] sum, double factor, double[] other)
    {
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] += factor * other[i];
        }

        return sum;
    }

    private static double[] Scale(double[] values, double factor)
    {
        foreach (ref var value in values.AsSpan())
        {
            value *= factor;
        }

        return values;
    }

    private double[] ByParameters(double[] onStart, double[] onPush, double onGrowth)
    {
        var (fromStart, fromPush) = (new double[count], new double[count]);
        ofStart.MultiplyTransposed(onStart, fromStart);
        byParameter.MultiplyTransposed(Plus(onPush, onGrowth - Dense.Dot(drag, onPush), growthByPush), fromPush);
        return Plus(fromStart, 1, fromPush);
    }

    /// <summary>
    /// In proportions, whatever changes the total changes the growth rate, which drags on every state.
    /// </summary>
    private void Linearise(SteadyState state)
    {
        byState.Evaluate(state.Symbol);
        byParameter.Evaluate(state.Symbol);
        ofStart.Evaluate(state.Symbol);
        growth = state.Growth;
        drag = new double[n];
        growthByPush = new double[n];
        growthByState = new double[n];
        if (state.InProportions)
        {
            drag = Plus([.. state.Values], -1, byGrowth.Evaluate(state.Symbol));
            Plus(growthByPush, 1 / system.SizeOf(drag), system.Weights);
            byState.MultiplyTransposed(growthByPush, growthByState);
            Plus(growthByState, -growth, growthByPush);
        }
    }

    /// <summary>Factors a step's matrix. Its part of rank one is left to Sherman and Morrison's formula.</summary>
    private void Factor(double shift)
    {
        byState.Factor(shift + growth);
        var (right, left) = (drag.ToArray(), growthByState.ToArray());
        byState.Solve(right);
        byState.SolveTransposed(left);
        var scale = 1 / (1 + Dense.Dot(growthByState, right));
        solvedDrag = Scale(right, scale);
        solvedGrowth = Scale(left, scale);
    }

    /// <summary>
    /// One over the length of each step, until a trial disturbance that keeps the totals has died out.
    /// </summary>
    private List<double> Shifts()
    {
        double[] uneven = [.. Enumerable.Range(0, n).Select(i => 2 + Math.Sin(i))];
        var trial = new double[n];
        byState.Multiply(uneven, trial);
        Plus(Plus(trial, -growth, uneven), -Dense.Dot(growthByState, uneven), drag);
        var first = trial.Sum(Math.Abs);
        var last = first;
        List<double> shifts = [];
        for (
            var shift = byState.Largest() / Lengthening;
            shifts.Count < MaxSteps && last > Settled * first;
            shift /= Lengthening
        )
        {
            Factor(shift);
            byState.Solve(trial);
            Plus(trial, -Dense.Dot(growthByState, trial), solvedDrag);
            var left = Scale(trial, shift).Sum(Math.Abs);
            if (last < NearlySettled * first && !(left < last / Lengthening))
            {
                break;
            }

            last = left;
            shifts.Add(shift);
        }

        return shifts;
    }
}

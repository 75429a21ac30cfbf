using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Solving.Gradients;
using HepBayes.Solving.Lanes;

namespace HepBayes.Inference.Gradients;

/// <summary>Runs a <see cref="StudyGradient"/> on one thread, in as many turns as eight chains need lanes.</summary>
internal sealed class StudyGradientEvaluator(StudyGradient target) : IGradientEvaluator
{
    private const int Chains = IGradientEvaluator.Chains;

    private readonly LaneBuffer buffer = target.Layout.CreateBuffer();
    private readonly AdjointSolver?[] solvers = new AdjointSolver?[StudyGradient.Refinements + 1];
    private readonly CompiledFunction.Caller deviations = target.Deviations.CreateCaller();
    private Centring? inUse;
    private int level;

    public void Use(Centring centring, int refinement)
    {
        for (var i = 0; centring != inUse && i < centring.Values.Length; i++)
        {
            buffer.Fill(target.Centring.First + i, centring.Values[i]);
        }

        inUse = centring;
        level = refinement;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> Evaluate(ReadOnlySpan<Vector512<double>> position, Span<Vector512<double>> gradient)
    {
        var solver = solvers[level] ??= target.Likelihood(level).CreateSolver();
        Span<double> logDensity = stackalloc double[Chains];
        for (var first = 0; first < Chains; first += buffer.Lanes)
        {
            Load(position, first);
            target.Forward.Run(buffer);
            buffer.Span(target.Values).CopyTo(solver.Inputs);
            solver.Solve();
            solver.Gradient.CopyTo(buffer.Span(target.Slopes));
            target.Back.Run(buffer);
            Store(target.Gradient, gradient, first);

            var sums = solver.Sums;
            for (var lane = 0; lane < buffer.Lanes; lane++)
            {
                var total = buffer[target.LogPrior.First, lane];
                for (var at = lane; at < sums.Length; at += buffer.Lanes)
                {
                    total += sums[at];
                }

                logDensity[first + lane] = total;
            }
        }

        return Vector512.Create<double>(logDensity);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool FindWalls(ReadOnlySpan<Vector512<double>> position, Span<Vector512<double>> normal)
    {
        var isAnyOutside = false;
        for (var first = 0; target.Walls is not null && first < Chains; first += buffer.Lanes)
        {
            Load(position, first);
            isAnyOutside |= target.Walls.Run(buffer) != 0;
            Store(target.Gradient, normal, first);
        }

        return isAnyOutside;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> ToPoint(ReadOnlySpan<Vector512<double>> position, Span<Vector512<double>> point)
    {
        Span<double> logJacobian = stackalloc double[Chains];
        for (var first = 0; first < Chains; first += buffer.Lanes)
        {
            Load(position, first);
            target.Forward.Run(buffer);
            Store(target.Point, point, first);
            buffer.Span(target.LogJacobian).CopyTo(logJacobian[first..]);
        }

        return Vector512.Create<double>(logJacobian);
    }

    public void Describe(ReadOnlySpan<double> point, Span<Deviation> pooled) =>
        deviations.Call(point, MemoryMarshal.Cast<Deviation, double>(pooled));

    /// <summary>Takes as many chains as there are lanes, from this one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load(ReadOnlySpan<Vector512<double>> position, int first)
    {
        var from = MemoryMarshal.Cast<Vector512<double>, double>(position);
        var (lanes, runs) = Runs(position.Length);
        var to = buffer.Span(target.Position);
        for (var i = 0; i < runs; i++)
        {
            from.Slice((i * Chains) + first, lanes).CopyTo(to[(i * lanes)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(Slots slots, Span<Vector512<double>> results, int first)
    {
        var to = MemoryMarshal.Cast<Vector512<double>, double>(results);
        var (lanes, runs) = Runs(slots.Count);
        var from = buffer.Span(slots);
        for (var i = 0; i < runs; i++)
        {
            from.Slice(i * lanes, lanes).CopyTo(to[((i * Chains) + first)..]);
        }
    }

    /// <summary>
    /// The runs of numbers that lie alike in both layouts: just one, where there is a lane for each chain.
    /// </summary>
    private (int Length, int Count) Runs(int slots) =>
        buffer.Lanes == Chains ? (slots * Chains, 1) : (buffer.Lanes, slots);
}

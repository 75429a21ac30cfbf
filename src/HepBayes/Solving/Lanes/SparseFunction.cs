using System.Runtime.CompilerServices;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

/// <summary>
/// A compiled function for one set of values at a time whose outputs, such as a Jacobian's, are mostly zero.
/// </summary>
internal sealed class SparseFunction
{
    private readonly CompiledFunction nonzero;
    private readonly int[] positions;

    public SparseFunction(IReadOnlyList<Expr> inputs, IReadOnlyList<Expr> outputs)
    {
        positions = [.. Enumerable.Range(0, outputs.Count).Where(i => outputs[i] != Expr.Zero)];
        nonzero = CompiledFunction.Narrow(inputs, [.. positions.Select(i => outputs[i])]);
    }

    public Caller CreateCaller() => new(this);

    internal sealed class Caller(SparseFunction function)
    {
        private readonly CompiledFunction.Caller caller = function.nonzero.CreateCaller();
        private readonly double[] values = new double[function.positions.Length];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Call(ReadOnlySpan<double> inputs, Span<double> outputs)
        {
            caller.Call(inputs, values);
            outputs.Clear();
            for (var i = 0; i < values.Length; i++)
            {
                outputs[function.positions[i]] = values[i];
            }
        }
    }
}

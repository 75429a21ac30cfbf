using System.Runtime.CompilerServices;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

/// <summary>
/// Expressions compiled as a function of some of their nodes, for one set of values or a batch. Threads may share it.
/// </summary>
internal sealed class CompiledFunction
{
    private readonly LaneLayout layout;
    private readonly LaneProgram program;
    private readonly Slots arguments,
        results;

    public CompiledFunction(IReadOnlyList<Expr> inputs, IReadOnlyList<Expr> outputs, LaneWidth? width = null)
    {
        layout = new(width ?? LaneWidth.Default);
        (arguments, results) = (layout.Take(inputs.Count), layout.Take(outputs.Count));
        program = new(layout, results.Set(outputs.Substitute(inputs.Zip(arguments.All()).ToDictionary())));
    }

    public int OutputCount => results.Count;

    /// <summary>
    /// For callers that evaluate one set of values at a time, where wider vectors only cost more to fill.
    /// </summary>
    public static CompiledFunction Narrow(IReadOnlyList<Expr> inputs, IReadOnlyList<Expr> outputs) =>
        new(inputs, outputs, LaneWidth.Single);

    /// <summary>A caller with its own buffer, for one thread.</summary>
    public Caller CreateCaller() => new(this);

    internal sealed class Caller(CompiledFunction function)
    {
        private readonly LaneBuffer buffer = function.layout.CreateBuffer();

        /// <summary>
        /// Evaluates <paramref name="count"/> sets of inputs, stored one after another, as are the outputs.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Call(ReadOnlySpan<double> inputs, Span<double> outputs, int count = 1)
        {
            var (arguments, results) = (function.arguments, function.results);
            for (var first = 0; first < count; first += buffer.Lanes)
            {
                var lanes = Math.Min(buffer.Lanes, count - first);
                buffer.Load(arguments.First, inputs[(first * arguments.Count)..], arguments.Count, lanes);
                function.program.Run(buffer);
                buffer.Store(results.First, outputs[(first * results.Count)..], results.Count, lanes, results.Count);
            }
        }
    }
}

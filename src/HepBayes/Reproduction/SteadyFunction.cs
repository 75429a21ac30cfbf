using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>
/// A function that searches for steady states and R0 call. A small one is compiled. For a large one that would cost
/// more than all its calls, each of which is followed by a dearer factorisation. Threads may share it.
/// </summary>
internal sealed class SteadyFunction
{
    private readonly CompiledFunction? compiled;
    private readonly Tape? tape;

    public SteadyFunction(Expr[] inputs, Expr[] outputs, bool isLarge)
    {
        compiled = isLarge ? null : CompiledFunction.Narrow(inputs, outputs);
        tape = isLarge ? new(inputs, outputs) : null;
        OutputCount = outputs.Length;
        using var walk = Walk.Of(outputs);
        InputsRead = [.. Enumerable.Range(0, inputs.Length).Where(i => walk[inputs[i]] >= 0)];
    }

    public int OutputCount { get; }

    /// <summary>The positions of the inputs that some output uses.</summary>
    public int[] InputsRead { get; }

    /// <summary>A caller with its own buffer, for one thread.</summary>
    public Caller CreateCaller() => new(this);

    internal sealed class Caller(SteadyFunction function)
    {
        private readonly CompiledFunction.Caller? caller = function.compiled?.CreateCaller();
        private readonly double[] buffer = function.tape?.CreateBuffer() ?? [];

        public void Call(ReadOnlySpan<double> inputs, Span<double> outputs)
        {
            caller?.Call(inputs, outputs);
            function.tape?.Run(inputs, outputs, buffer);
        }
    }
}

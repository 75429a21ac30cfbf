using System.Runtime.CompilerServices;

namespace HepBayes.Symbolic;

/// <summary>
/// Expressions as a flat list of operations. It is made in one pass, and so suits a large function that is evaluated
/// too few times to repay compiling. Threads may share it.
/// </summary>
internal sealed class Tape
{
    private readonly Operation[] operations;
    private readonly double[] constants;
    private readonly int[] results;
    private readonly int inputCount;

    /// <param name="inputs">Distinct nodes, among which are all the symbols of the outputs.</param>
    public Tape(IReadOnlyList<Expr> inputs, IReadOnlyList<Expr> outputs)
    {
        using var walk = Walk.Of(inputs, input => input);
        inputCount = walk.Count;
        walk.Add([.. outputs]);
        constants = new double[walk.Count];
        List<Operation> steps = new(walk.Count - inputCount);
        for (var at = inputCount; at < walk.Count; at++)
        {
            var node = walk.Nodes[at];
            var operands = node.Operands;
            constants[at] = node.Value;
            if (!node.IsConstant)
            {
                var second = operands[Math.Min(1, operands.Length - 1)];
                steps.Add(new(node.Op, at, walk[operands[0]], walk[second], walk[operands[^1]]));
            }
        }

        operations = [.. steps];
        results = [.. outputs.Select(output => walk[output])];
    }

    /// <summary>Room for the value of every node, for one thread.</summary>
    public double[] CreateBuffer() => [.. constants];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<double> inputs, Span<double> outputs, double[] values)
    {
        inputs[..inputCount].CopyTo(values);
        foreach (var (op, at, a, b, c) in operations)
        {
            values[at] =
                op == Op.Multiply ? values[a] * values[b]
                : op == Op.Add ? values[a] + values[b]
                : op == Op.Subtract ? values[a] - values[b]
                : Interpreter.Apply(op, values[a], values[b], values[c]);
        }

        for (var i = 0; i < results.Length; i++)
        {
            outputs[i] = values[results[i]];
        }
    }

    private readonly record struct Operation(Op Op, int At, int A, int B, int C);
}

using System.Runtime.InteropServices;

namespace HepBayes.Symbolic;

/// <summary>
/// The distinct nodes under some roots, operands first, each with its position in that order. A pass keeps what it
/// knows of the nodes in arrays by position, which is several times quicker than a dictionary. A walk belongs to one
/// thread, and disposing of it keeps its buffers for that thread's next one.
/// </summary>
internal sealed class Walk : IDisposable
{
    [ThreadStatic]
    private static Walk? idle;

    private Walk? nextIdle;
    private Expr[] order = new Expr[64];
    private Expr?[] standIns = new Expr?[64];

    /// <summary>From a root to the present node, with the operand of each to visit next.</summary>
    private Step[] path = new Step[64];

    /// <summary>By id, a node's position plus <see cref="first"/>. What earlier walks left is less than that.</summary>
    private int[] stamps = [];

    private int first = 1;

    private Walk() { }

    public int Count { get; private set; }

    public ReadOnlySpan<Expr> Nodes => order.AsSpan(0, Count);

    /// <summary>By position, what stands for each node that was not entered. A pass may fill in the rest.</summary>
    public Span<Expr?> StandIns => standIns.AsSpan(0, Count);

    /// <summary>A node's position, which is negative if it was not met.</summary>
    public int this[Expr node] => node.Id < stamps.Length ? stamps[node.Id] - first : -1;

    /// <param name="standIn">For a node that is not to be entered, itself or any other. Null for the rest.</param>
    public static Walk Of(IEnumerable<Expr> roots, Func<Expr, Expr?>? standIn = null)
    {
        var walk = idle ?? new();
        idle = walk.nextIdle;
        switch (roots)
        {
            case Expr[] array:
                walk.Add(array, standIn);
                break;
            case List<Expr> list:
                walk.Add(CollectionsMarshal.AsSpan(list), standIn);
                break;
            default:
                walk.Add(roots.ToArray(), standIn);
                break;
        }

        return walk;
    }

    /// <summary>Goes on to the nodes under further roots.</summary>
    public void Add(ReadOnlySpan<Expr> roots, Func<Expr, Expr?>? standIn = null)
    {
        foreach (var root in roots)
        {
            var depth = this[root] < 0 ? Enter(root, 0, standIn) : 0;
            while (depth > 0)
            {
                ref var step = ref path[depth - 1];
                var operands = step.Node.Operands;
                if (step.Next == operands.Length)
                {
                    Append(step.Node, null);
                    step = default;
                    depth--;
                }
                else if (operands[step.Next++] is var operand && this[operand] < 0)
                {
                    depth = Enter(operand, depth, standIn);
                }
            }
        }
    }

    public void Dispose()
    {
        Array.Clear(order, 0, Count);
        Array.Clear(standIns, 0, Count);
        first += Count;
        Count = 0;
        if (first > int.MaxValue / 2)
        {
            Array.Clear(stamps);
            first = 1;
        }

        nextIdle = idle;
        idle = this;
    }

    /// <summary>Returns the new length of the path.</summary>
    private int Enter(Expr node, int depth, Func<Expr, Expr?>? standIn)
    {
        var other = standIn?.Invoke(node);
        if (other is not null || node.Operands.Length == 0)
        {
            Append(node, other);
            return depth;
        }

        if (depth == path.Length)
        {
            Array.Resize(ref path, 2 * depth);
        }

        path[depth].Node = node;
        return depth + 1;
    }

    private void Append(Expr node, Expr? standIn)
    {
        if (Count == order.Length)
        {
            Array.Resize(ref order, 2 * Count);
            Array.Resize(ref standIns, 2 * Count);
        }

        if (node.Id >= stamps.Length)
        {
            Array.Resize(ref stamps, 2 * (node.Id + 1));
        }

        if (standIn is not null)
        {
            standIns[Count] = standIn;
        }

        stamps[node.Id] = first + Count;
        order[Count++] = node;
    }

    private struct Step
    {
        public Expr Node;
        public int Next;
    }
}

using System.Runtime.InteropServices;

namespace HepBayes.Symbolic;

/// <summary>
/// Every live node, held weakly, so that an equal one is found and not made again. A node's id is its place here and is
/// used again once it has died. So ids stay small enough to index arrays.
/// </summary>
internal sealed class NodeTable
{
    /// <summary>There are 2 to this power tables, each with its own lock, so threads seldom wait.</summary>
    private const int TableBits = 4;

    private const int FirstSize = 1024;

    private static readonly NodeTable[] Tables = [.. Enumerable.Range(0, 1 << TableBits).Select(i => new NodeTable(i))];

    private readonly Lock gate = new();
    private readonly int number;

    /// <summary>Chains of entries, linked by their places. Place 0 is never used, and ends a chain.</summary>
    private Entry[] entries = [default];

    private int[] chains = [0];
    private int firstFree;

    private NodeTable(int number) => this.number = number;

    public static Expr Intern(Op op, double value, string name, ReadOnlySpan<Expr> operands)
    {
        var mixed =
            (ulong)op + BitConverter.DoubleToUInt64Bits(value) + (name.Length == 0 ? 0 : (uint)name.GetHashCode());
        foreach (var operand in operands)
        {
            mixed = Mix(mixed) + (uint)operand.Id;
        }

        mixed = Mix(Mix(mixed));
        var table = Tables[mixed >> (64 - TableBits)];
        lock (table.gate)
        {
            return table.Find((int)mixed, op, value, name, operands)
                ?? table.Add((int)mixed, op, value, name, operands);
        }
    }

    /// <summary>Fibonacci hashing, with the high half folded onto the low.</summary>
    private static ulong Mix(ulong bits) => (bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15;

    private static bool AreSame(Expr[] some, ReadOnlySpan<Expr> others)
    {
        var areSame = some.Length == others.Length;
        for (var i = 0; areSame && i < some.Length; i++)
        {
            areSame = some[i] == others[i];
        }

        return areSame;
    }

    private Expr? Find(int hash, Op op, double value, string name, ReadOnlySpan<Expr> operands)
    {
        for (var at = chains[hash & (chains.Length - 1)]; at != 0; at = entries[at].Next)
        {
            if (
                entries[at].Hash == hash
                && entries[at].Node.TryGetTarget(out var node)
                && node.Op == op
                && BitConverter.DoubleToInt64Bits(node.Value) == BitConverter.DoubleToInt64Bits(value)
                && node.Name == name
                && AreSame(node.Operands, operands)
            )
            {
                return node;
            }
        }

        return null;
    }

    private Expr Add(int hash, Op op, double value, string name, ReadOnlySpan<Expr> operands)
    {
        if (firstFree == 0)
        {
            MakeRoom();
        }

        var at = firstFree;
        var node = new Expr((at << TableBits) + number, op, value, name, operands.ToArray());
        ref var entry = ref entries[at];
        firstFree = entry.Next;
        if (entry.Node.IsAllocated)
        {
            entry.Node.SetTarget(node);
        }
        else
        {
            entry.Node = new(node);
        }

        entry.Hash = hash;
        Link(at, ref chains[hash & (chains.Length - 1)]);
        return node;
    }

    /// <summary>Frees the places of dead nodes, and doubles the table if those are fewer than half.</summary>
    private void MakeRoom()
    {
        if (2 * entries.Count(entry => entry.IsLive) >= entries.Length - 1)
        {
            Array.Resize(ref entries, Math.Max(FirstSize, 2 * entries.Length));
        }

        chains = new int[entries.Length];
        for (var at = entries.Length - 1; at > 0; at--)
        {
            Link(at, ref entries[at].IsLive ? ref chains[entries[at].Hash & (chains.Length - 1)] : ref firstFree);
        }
    }

    private void Link(int at, ref int first)
    {
        entries[at].Next = first;
        first = at;
    }

    private struct Entry
    {
        public WeakGCHandle<Expr> Node;
        public int Hash;
        public int Next;

        public readonly bool IsLive => Node.IsAllocated && Node.TryGetTarget(out _);
    }
}

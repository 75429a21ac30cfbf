using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HepBayes.Solving.Lanes.Loops;

/// <summary>
/// Fills the vectors of a single-lane <see cref="Loop"/> with neighbouring statements. Operands that lie side by side
/// are read in place. Others are first copied side by side: once if they are steady, and otherwise at each run.
/// </summary>
internal sealed unsafe class CellVectors
{
    private readonly int width = LaneWidth.Default.Lanes;
    private readonly LaneLayout layout;

    /// <summary>The first slot of the copy of each vector that is not read in place.</summary>
    private readonly Dictionary<int[], int> copies = new(new SameSlots());

    // Each of these holds pairs: the slot to copy from, and the slot to copy to.
    private readonly List<int> broadcasts = [];
    private readonly List<int> gathers = [];
    private readonly List<int> scatters = [];

    public CellVectors(LaneLayout layout, int[][] operands, int[] targets)
    {
        this.layout = layout;
        foreach (var statements in Vectors(Leader(layout, operands), targets))
        {
            var row = new int[operands.Length + 1];
            for (var j = 0; j < operands.Length; j++)
            {
                row[j] = Source(Pick(operands[j], statements));
            }

            var results = Pick(targets, statements);
            if (results.Length == width && AreNeighbours(results))
            {
                row[^1] = results[0];
                Direct.Add(row);
                continue;
            }

            row[^1] = layout.Take(width).First;
            Scattered.Add(row);
            scatters.AddRange(results.SelectMany((target, i) => new[] { row[^1] + i, target }));
        }
    }

    /// <summary>For each vector whose targets lie side by side, the first slot of each operand and of those.</summary>
    public List<int[]> Direct { get; } = [];

    /// <summary>The same for the vectors whose results <see cref="Scatter"/> carries to their targets.</summary>
    public List<int[]> Scattered { get; } = [];

    /// <summary>
    /// The operand that it pays most to read in place: the changing one with the most distinct slots.
    /// </summary>
    public static int[] Leader(LaneLayout layout, int[][] operands) =>
        operands.MaxBy(slots => new HashSet<int>(slots).Count(slot => !layout.IsSteady(slot)))!;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Gather(double* slots)
    {
        var pairs = CollectionsMarshal.AsSpan(broadcasts);
        for (var i = 0; i + 1 < pairs.Length; i += 2)
        {
            var (value, to) = (slots[pairs[i]], pairs[i + 1]);
            if (width == Vector512<double>.Count)
            {
                Vector512.Create(value).Store(slots + to);
            }
            else if (width == Vector256<double>.Count)
            {
                Vector256.Create(value).Store(slots + to);
            }
            else
            {
                Vector128.Create(value).Store(slots + to);
            }
        }

        Copy(gathers, slots, slots);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Scatter(double* slots, double* results) => Copy(scatters, slots, results);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(List<int> list, double* from, double* to)
    {
        fixed (int* first = CollectionsMarshal.AsSpan(list))
        {
            for (int* pair = first, end = first + list.Count; pair < end; pair += 2)
            {
                to[pair[1]] = from[pair[0]];
            }
        }
    }

    private static int[] Pick(int[] slots, int[] statements) => Array.ConvertAll(statements, i => slots[i]);

    private static bool AreNeighbours(int[] slots)
    {
        for (var i = 1; i < slots.Length; i++)
        {
            if (slots[i] != slots[0] + i)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// The statements of each vector. A run of neighbours is covered by whole vectors, which may overlap at its ends.
    /// What is left of shorter runs is pooled.
    /// </summary>
    private List<int[]> Vectors(int[] leader, int[] targets)
    {
        var (vectors, rest) = (new List<int[]>(), new List<int>());
        for (int first = 0, end; first < targets.Length; first = end)
        {
            end = first + 1;
            var stride = end < targets.Length && leader[end] == leader[first] ? 0 : 1;
            while (
                end < targets.Length && targets[end] == targets[end - 1] + 1 && leader[end] == leader[end - 1] + stride
            )
            {
                end++;
            }

            if (end - first < width)
            {
                rest.AddRange(Enumerable.Range(first, end - first));
                continue;
            }

            for (var at = first; at < end; at += width - (targets[at] % width))
            {
                vectors.Add([.. Enumerable.Range(Math.Min(at, end - width), width)]);
                if (at + width >= end)
                {
                    break;
                }
            }
        }

        return [.. vectors, .. rest.Chunk(width)];
    }

    /// <summary>
    /// Where a vector of these slots can be read. If they are too few, the rest of it does not matter.
    /// </summary>
    private int Source(int[] slots)
    {
        if (AreNeighbours(slots))
        {
            return slots[0];
        }

        if (copies.TryGetValue(slots, out var copy))
        {
            return copy;
        }

        if (Array.TrueForAll(slots, layout.IsSteady))
        {
            return layout.Pack(slots);
        }

        copy = layout.Take(width).First;
        if (!slots.AsSpan().ContainsAnyExcept(slots[0]))
        {
            broadcasts.AddRange(slots[0], copy);
        }
        else
        {
            gathers.AddRange(slots.SelectMany((slot, i) => new[] { slot, copy + i }));
        }

        return copies[slots] = copy;
    }
}

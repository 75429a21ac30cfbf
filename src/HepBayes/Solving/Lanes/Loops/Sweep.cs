using System.Runtime.CompilerServices;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes.Loops;

/// <summary>What a <see cref="Sweep"/> does for a range of elements. An array's first slot stands for each.</summary>
/// <param name="Assignments">To arrays. All right-hand sides see the elements as they were.</param>
/// <param name="Term">What each element adds to <see cref="Sweep.Sum"/>.</param>
internal sealed record SweepPart(int First, int Count, Assignment[] Assignments, Expr? Term = null)
{
    /// <summary>Whether to begin at the end, which a pass that went forward has just left in the cache.</summary>
    public bool IsBackward { get; init; }
}

/// <summary>One pass over some arrays, element by element, with any number of results.</summary>
internal sealed unsafe class Sweep
{
    /// <summary>
    /// A single lane goes through this many elements at a time and keeps a sum for each, whatever the vectors' width.
    /// </summary>
    private const int Strip = 8;

    private readonly SweepKernel? inVectors;
    private readonly SweepKernel? oneByOne;

    /// <param name="arrays">Those that are read. Any other slot is the same for all elements.</param>
    public Sweep(LaneLayout layout, Slots[] arrays, params SweepPart[] parts)
    {
        var strip = layout.Width.Lanes == 1 ? Strip : 1;
        HashSet<int> firsts = [.. arrays.Where(array => array.Count > 0).Select(array => array.First)];
        var whole = parts.Select(part => part with { Count = part.Count / strip * strip });
        var rest = parts.Zip(whole, (part, done) =>
            part with
            {
                First = part.First + done.Count,
                Count = part.Count % strip,
            }
        );
        List<Expr> sums = [];
        inVectors = Compile(whole, layout.Width.OfLoops, strip);
        oneByOne = Compile(rest, layout.Width, 1);
        Sum = Expr.Sum(sums);

        SweepKernel? Compile(IEnumerable<SweepPart> some, LaneWidth width, int atOnce)
        {
            SweepPart[] used = [.. some.Where(part => part.Count > 0)];
            var sum = used.Any(part => part.Term is not null) ? layout.Take(atOnce) : null;
            sums.AddRange(sum?.All() ?? []);
            return used.Length == 0 ? null : new SweepEmitter(layout.Width, width, atOnce, firsts).Emit(used, sum);
        }
    }

    /// <summary>The sum of all terms, for programs that run afterwards.</summary>
    public Expr Sum { get; }

    /// <summary>An array in the second buffer that <see cref="Run"/> is given.</summary>
    public static Slots Outside(int first, int count) => new(~first, count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(LaneBuffer buffer, LaneBuffer? outside = null)
    {
        var second = outside is null ? null : outside.Pointer;
        inVectors?.Invoke(buffer.Pointer, second);
        oneByOne?.Invoke(buffer.Pointer, second);
    }
}

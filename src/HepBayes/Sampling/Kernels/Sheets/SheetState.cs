using HepBayes.Sampling.Chains;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>What the visits of a stage have done.</summary>
internal readonly record struct SheetWork(
    long Visits = 0,
    long Solves = 0,
    Tally Slides = default,
    Tally Jumps = default
)
{
    public static SheetWork operator +(SheetWork a, SheetWork b) =>
        new(a.Visits + b.Visits, a.Solves + b.Solves, a.Slides + b.Slides, a.Jumps + b.Jumps);
}

/// <summary>What a <see cref="SheetKernel"/> keeps for one chain.</summary>
internal sealed class SheetState
{
    public SheetWork Work { get; set; }

    public static void Add(Chain chain, SheetWork work)
    {
        chain.State<SheetState>().Work += work;
        chain.Work += new Work(work.Solves);
    }
}

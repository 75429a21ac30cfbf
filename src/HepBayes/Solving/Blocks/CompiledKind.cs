using HepBayes.Solving.Lanes;
using HepBayes.Solving.Stages;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Blocks;

/// <summary>How a block is joined to its simulator.</summary>
/// <param name="Arguments">The simulator's slot for each of the block's inputs.</param>
/// <param name="Results">Positions in the block's record at a stop, and in the simulator's.</param>
internal sealed record BlockLink(int[] Arguments, (int From, int To)[] Results);

/// <summary>A <see cref="BlockKind"/> compiled for a simulator. Threads may share it.</summary>
internal sealed class CompiledKind
{
    /// <param name="equations">Those of the kind's template.</param>
    /// <param name="recorded">What the simulator records at each stop, with its position.</param>
    public CompiledKind(
        BlockKind kind,
        Equations equations,
        Stops stops,
        ParameterSlots slots,
        Dictionary<Expr, int> recorded
    )
    {
        // Where a simulator takes one set of inputs at a time, lanes are free for blocks too small to fill vectors.
        var width = slots.Layout.Width;
        HasBlocksInLanes =
            width.Lanes == 1 && kind.Blocks.Length > 1 && equations.Rates.Length < StagedStepper.ManyStates;
        Compiled = new(equations, stops, HasBlocksInLanes ? LaneWidth.Default : width);
        Blocks = Array.ConvertAll(kind.Blocks, block => new BlockLink(
            Array.ConvertAll(block.Arguments, slots.SlotOf),
            [
                .. Recordable(block.System)
                    .Index()
                    .Where(e => recorded.ContainsKey(e.Item))
                    .Select(e => (e.Index, recorded[e.Item])),
            ]
        ));
    }

    public CompiledEquations Compiled { get; }

    public BlockLink[] Blocks { get; }

    /// <summary>Whether each lane holds another block. Otherwise the lanes are the simulator's own.</summary>
    public bool HasBlocksInLanes { get; }

    /// <summary>In the order of <see cref="RecordLayout"/>.</summary>
    private static IEnumerable<Expr> Recordable(OdeSystem system) =>
        [
            .. system.States,
            .. system.Lags,
            .. system.Integrands.Select(integrand => Expr.Apply(Op.Total, integrand)),
            .. system.Integrands.Select(integrand => Expr.Apply(Op.Cumulative, integrand)),
        ];
}

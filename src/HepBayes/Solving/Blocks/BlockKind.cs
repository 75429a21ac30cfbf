using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Blocks;

/// <summary>A set of states that reads no others, with its integrals and lags.</summary>
/// <param name="Arguments">For each input of its kind's template, an expression of the whole system's inputs.</param>
internal sealed record Block(OdeSystem System, Expr[] Arguments);

/// <summary>Blocks that differ only in parameters and constants, and so can share compiled code.</summary>
/// <param name="Template">The equations of them all, with an input for each thing in which they differ.</param>
internal sealed record BlockKind(OdeSystem Template, Block[] Blocks)
{
    /// <summary>Each kind is compiled by itself. Past this many, the smallest are solved as one block.</summary>
    private const int MaxKinds = 32;

    private static readonly Expr AbsoluteTolerance = Expr.Parameter("the absolute tolerance");

    public static List<BlockKind> Of(OdeSystem system)
    {
        // An item is a state, an integral or a lag.
        var items = system
            .Rates.Select(
                (rate, i) => new[] { i < system.States.Length ? system.States[i] : rate, rate, system.Jumps[i] }
            )
            .Concat(system.Lags.Select(lag => new[] { lag }));
        var sets = IndependentSets.Of([.. items]);
        if (!sets.Contains(1))
        {
            return [Sharing([system], system, [])];
        }

        var kinds = sets.Index()
            .GroupBy(item => item.Item, item => item.Index)
            .Select(set => (Items: set, Pattern: new BlockPattern(Part(system, [.. set]))))
            .GroupBy(block => block.Pattern.Form, new SameSlots())
            .OrderByDescending(kind => kind.Sum(block => block.Items.Count()))
            .ToList();
        var compiled = kinds.Take(MaxKinds).Select(kind => Sharing([.. kind.Select(block => block.Pattern)])).ToList();
        if (kinds.Count > MaxKinds)
        {
            var rest = kinds.Skip(MaxKinds).SelectMany(kind => kind.SelectMany(block => block.Items));
            compiled.Add(Sharing([new BlockPattern(Part(system, [.. rest.Order()]))]));
        }

        return compiled;
    }

    private static OdeSystem Part(OdeSystem whole, int[] items)
    {
        var rated = Array.FindAll(items, i => i < whole.Rates.Length);
        var states = Array.FindAll(rated, i => i < whole.States.Length);
        var jumps = Array.ConvertAll(rated, i => whole.Jumps[i]);
        var symbols = whole.Clocks.Length == 0 ? [] : jumps.Find(Op.Column);
        return whole with
        {
            States = Array.ConvertAll(states, i => whole.States[i]),
            Initial = Array.ConvertAll(states, i => whole.Initial[i]),
            RisenFloors = Array.ConvertAll(states, i => whole.RisenFloors[i]),
            Integrands = Array.ConvertAll(rated[states.Length..], i => whole.Integrands[i - whole.States.Length]),
            Rates = Array.ConvertAll(rated, i => whole.Rates[i]),
            Jumps = jumps,
            Clocks = Array.FindAll(whole.Clocks, clock => symbols.Contains(clock.IsDue)),
            Lags = Array.ConvertAll(items[rated.Length..], i => whole.Lags[i - whole.Rates.Length]),
        };
    }

    /// <summary>A constant that all have stays as it is. Blanks that agree in every block share an input.</summary>
    private static BlockKind Sharing(BlockPattern[] patterns)
    {
        var inputs = new Dictionary<int[], Expr>(new SameSlots());
        List<(Expr Input, Expr[] Values)> differences = [];
        var filling = new Expr[patterns[0].Blanks.Count];
        for (var i = 0; i < filling.Length; i++)
        {
            var values = Array.ConvertAll(patterns, pattern => pattern.Blanks[i]);
            var ids = Array.ConvertAll(values, value => value.Id);
            if (values[0].IsConstant && !ids.ContainsAnyExcept(ids[0]))
            {
                filling[i] = values[0];
                continue;
            }

            if (inputs.TryAdd(ids, Expr.Parameter(FormattableString.Invariant($"block input {inputs.Count}"))))
            {
                differences.Add((inputs[ids], values));
            }

            filling[i] = inputs[ids];
        }

        var template = patterns[0].Filled(filling) with { Inputs = [] };
        return Sharing([.. patterns.Select(pattern => pattern.System)], template, differences);
    }

    /// <summary>All blocks have the whole system's absolute tolerance, which is computed once for them.</summary>
    private static BlockKind Sharing(OdeSystem[] blocks, OdeSystem template, List<(Expr Input, Expr[] Values)> inputs)
    {
        inputs.AddRange(template.Inputs.Select(input => (input, new[] { input })));
        if (template.AbsoluteTolerance is { IsConstant: false } tolerance)
        {
            inputs.Add((AbsoluteTolerance, Array.ConvertAll(blocks, _ => tolerance)));
            template = template with { AbsoluteTolerance = AbsoluteTolerance };
        }

        return new(
            template with
            {
                Inputs = [.. inputs.Select(input => input.Input)],
            },
            [.. blocks.Select((block, i) => new Block(block, [.. inputs.Select(input => input.Values[i])]))]
        );
    }
}
